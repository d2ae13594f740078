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
};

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
    spec = {dice.uses(lock_odds, true, 3),
            dice.mode(),
            dice.maybe(3),
            dice.maybe(3),
            dice.one_in(5),
            only_providers || (some_providers && dice.one_in(2)),
            1 + dice.below(3),
            {}};
    for (std::size_t count = 1 + dice.below(4); spec.tests.size() < count;) {
      TestSpec test{dice.uses(lock_odds, true, 1), dice.mode(), {}};
      while (!spec.tests.empty() && dice.one_in(4)) test.prerequisites.insert(dice.below(spec.tests.size()));
      spec.tests.push_back(test);
    }
  }
  if (!dice.one_in(4)) jobs = 1 + dice.below(5);
  max_threads = dice.maybe(5);
  class_parallelism = dice.maybe(4);
  argument_parallelism = dice.maybe(3).value_or(1);
  test_parallelism = dice.maybe(3).value_or(1);
  fail_fast = dice.one_in(8);
  shuffle = dice.one_in(4);
  has_failures = dice.one_in(2);
}

std::vector<Use> Suite::provided(const Path& path) const {
  if (path.size() < 2 || !classes[path[0]].has_provider) return {};
  return dice_for(seed, path).uses(2, false, 1);
}

bool Suite::fails(const Path& path) const { return has_failures && dice_for(~seed, path).one_in(8); }

std::size_t Suite::children_of(const Path& path) const {
  if (path.empty()) return classes.size();
  if (path.size() == 3) return 0;
  return path.size() == 1 ? classes[path[0]].arguments : classes[path[0]].tests.size();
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
  if (shuffle) add("--seed", seed);
  if (fail_fast) words.emplace_back("--fail-fast");
  return words;
}

std::string name_of(const Path& path) {
  if (path.empty()) return "the run";
  std::string name = "C" + std::to_string(path[0]);
  if (path.size() > 1)
    name += (path.size() > 2 ? "/t" + std::to_string(path[2]) : "/*") + "/" + std::to_string(path[1]);
  return name;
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
