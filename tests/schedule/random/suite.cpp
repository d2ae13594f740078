#include "schedule/random/suite.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <random>

namespace property {
namespace {

// Uses only a standard engine and no distribution, because distributions differ between standard libraries.
template <class Engine>
struct Dice {
  Engine engine;

  std::size_t below(std::size_t bound) { return static_cast<std::size_t>(engine() % bound); }
  bool one_in(std::size_t odds) { return below(odds) == 0; }
  std::optional<std::size_t> maybe(std::size_t most) {
    return one_in(2) ? std::optional(1 + below(most)) : std::nullopt;
  }
  Mode mode() { return one_in(2) ? Mode::by_default : one_in(3) ? Mode::same_thread : Mode::concurrent; }

  std::vector<Use> uses(std::size_t odds, bool may_isolate, std::size_t depths) {
    std::vector<Use> list;
    while (list.size() < 3 && one_in(odds)) {
      const std::size_t depth = 1 + below(depths);
      if (may_isolate && one_in(7)) {
        list.push_back({Access::isolate, "", depth});
      } else {
        list.push_back({static_cast<Access>(below(3)), std::string(1, static_cast<char>('a' + below(3))), depth});
      }
    }
    return list;
  }

  void add_tests(Body& body, std::size_t most, std::size_t lock_odds) {
    for (std::size_t count = 1 + below(most); body.tests.size() < count;) {
      TestSpec test{uses(lock_odds, true, 1), mode(), {}};
      while (!body.tests.empty() && one_in(4)) test.prerequisites.insert(below(body.tests.size()));
      body.tests.push_back(test);
    }
  }

  void add_nested_classes(Body& body, std::size_t& classes_left, std::size_t lock_odds) {
    while (classes_left > 0 && !one_in(3)) {
      --classes_left;
      Body inner{uses(lock_odds, true, 3), one_in(6) ? Mode::same_thread : Mode::by_default, maybe(3), {}, {}};
      add_tests(inner, 3, lock_odds);
      add_nested_classes(inner, classes_left, lock_odds);
      body.nested.push_back(std::move(inner));
    }
    if (!body.nested.empty() && one_in(4)) body.tests.clear();
  }
};

void turn_limits_into_pools(std::vector<Use>& uses, const Suite& suite) {
  for (Use& use : uses) {
    if (use.access == Access::limit && suite.pools.contains(use.name)) use.access = Access::one_of;
  }
}

// Some other locks become members too, because a member would otherwise seldom be wanted inside its holder.
void declare_pools(Body& body, const Suite& suite, Dice<std::mt19937_64>& dice) {
  const auto declare = [&](std::vector<Use>& uses) {
    for (Use& use : uses) {
      if (suite.pools.contains(use.name) && dice.one_in(2)) use.access = Access::one_of;
    }
    turn_limits_into_pools(uses, suite);
  };
  declare(body.uses);
  for (TestSpec& test : body.tests) declare(test.uses);
  for (Body& inner : body.nested) declare_pools(inner, suite, dice);
}

// Every second suite has pools, and every third has nested classes.
void add_pools_and_nested_classes(Suite& suite, Dice<std::mt19937_64>& dice, std::size_t lock_odds) {
  for (ClassSpec& spec : suite.classes) {
    std::size_t classes_left = suite.seed % 3 == 0 ? most_nested_classes : 0;
    dice.add_nested_classes(spec, classes_left, lock_odds);
  }
  if (suite.seed % 2 != 0) return;
  for (const char* name : {"a", "b", "c"}) {
    if (dice.one_in(3)) continue;
    for (std::size_t member = 0; member < Use{Access::one_of, name}.limit(); ++member)
      suite.pools[name].push_back(name + std::to_string(member));
  }
  for (ClassSpec& spec : suite.classes) declare_pools(spec, suite, dice);
}

Dice<std::minstd_rand> dice_for(std::uint64_t seed, const Path& path) {
  for (const std::size_t index : path) seed = ((seed ^ (seed >> 29U)) * 0x9E3779B97F4A7C15U) + index + 1;
  return {std::minstd_rand(static_cast<std::uint32_t>((seed * 0x9E3779B97F4A7C15U) >> 33U))};
}

}  // namespace

Suite::Suite(std::uint64_t suite_seed) : seed(suite_seed) {
  Dice<std::mt19937_64> dice{std::mt19937_64(seed)};
  // Cycles need many providers and few declared locks, which would keep their classes apart.
  const bool only_providers = dice.one_in(5);
  const std::size_t lock_odds = only_providers ? 12 : 2 + dice.below(4);
  const bool some_providers = dice.one_in(3);
  classes.resize(1 + dice.below(4));
  for (ClassSpec& spec : classes) {
    spec.uses = dice.uses(lock_odds, true, 3);
    spec.mode = dice.mode();
    spec.parallel_arguments = dice.maybe(3);
    spec.parallel_tests = dice.maybe(3);
    spec.stop_on_failure = dice.one_in(5);
    spec.has_provider = only_providers || (some_providers && dice.one_in(2));
    spec.arguments = 1 + dice.below(3);
    dice.add_tests(spec, 4, lock_odds);
  }
  if (!dice.one_in(4)) jobs = 1 + dice.below(5);
  max_threads = dice.maybe(5);
  class_parallelism = dice.maybe(4);
  argument_parallelism = dice.maybe(3).value_or(1);
  test_parallelism = dice.maybe(3).value_or(1);
  fail_fast = dice.one_in(8);
  shuffle = dice.one_in(4);
  has_failures = dice.one_in(2);
  add_pools_and_nested_classes(*this, dice, lock_odds);
}

std::vector<Use> Suite::provided(const Path& path) const {
  if (path.size() < 2 || !classes[path[0]].has_provider || is_nested(path)) return {};
  std::vector<Use> uses = dice_for(seed, path).uses(2, false, 1);
  turn_limits_into_pools(uses, *this);
  return uses;
}

bool Suite::fails(const Path& path) const { return has_failures && dice_for(~seed, path).one_in(8); }

std::size_t Suite::children_of(const Path& path) const {
  if (path.empty()) return classes.size();
  if (path.size() == 1) return classes[path[0]].arguments;
  return is_test(path) ? 0 : body_at(path).tests.size() + body_at(path).nested.size();
}

bool Suite::is_test(const Path& path) const {
  const Body* body = path.empty() ? nullptr : &classes[path[0]];
  for (std::size_t level = 2; level < path.size(); ++level) {
    if (path[level] < body->tests.size()) return true;
    body = &body->nested[path[level] - body->tests.size()];
  }
  return false;
}

const Body& Suite::body_at(const Path& path) const {
  const Body* body = &classes[path[0]];
  for (std::size_t level = 2; level < path.size() && path[level] >= body->tests.size(); ++level)
    body = &body->nested[path[level] - body->tests.size()];
  return *body;
}

std::vector<std::string> Suite::flags() const {
  std::vector<std::string> words{"--quiet"};
  const auto add = [&](const char* flag, std::optional<std::size_t> value) {
    if (value) words.insert(words.end(), {flag, std::to_string(*value)});
  };
  add("--jobs", jobs);
  add("--max-threads", max_threads);
  add("--class-parallelism", class_parallelism);
  add("--argument-parallelism", argument_parallelism);
  add("--test-parallelism", test_parallelism);
  for (const auto& [name, members] : pools) {
    std::string& word = words.emplace_back("--pool=" + name);
    for (const std::string& member : members) word += (&member == members.data() ? "=" : ",") + member;
  }
  if (shuffle) add("--seed", seed);
  if (fail_fast) words.emplace_back("--fail-fast");
  return words;
}

std::string Suite::name_of(const Path& path) const {
  if (path.empty()) return "the run";
  std::string name = "C" + std::to_string(path[0]);
  if (path.size() == 1) return name;
  name += "/";
  for (std::size_t level = 2; level < path.size() - (is_test(path) ? 1 : 0); ++level)
    name += "N" + std::to_string(path[level]) + ".";
  return name + (is_test(path) ? "t" + std::to_string(path.back()) : "*") + "/" + std::to_string(path[1]);
}

Path parent_of(const Path& path) { return {path.begin(), path.end() - 1}; }

// No position has more than one digit.
Path path_in(Path argument, const std::string& name) {
  for (const char letter : name) {
    if (letter >= '0' && letter <= '9') argument.push_back(static_cast<std::size_t>(letter - '0'));
  }
  return argument;
}

Path child_of(Path path, std::size_t index) {
  path.push_back(index);
  return path;
}

std::vector<std::uint64_t> seeds(std::uint64_t first, std::size_t count) {
  if (const char* chosen = std::getenv("PROPERTY_SEED")) return {std::stoull(chosen)};
  if (const char* most = std::getenv("PROPERTY_MAX_SEEDS")) count = std::min<std::size_t>(count, std::stoull(most));
  std::vector<std::uint64_t> list(count);
  std::iota(list.begin(), list.end(), first);
  return list;
}

}  // namespace property
