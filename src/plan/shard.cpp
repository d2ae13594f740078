#include "plan/shard.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "plan/plan.hpp"

namespace argosy::detail {
namespace {

// A class, or one argument of a class, that goes to a shard as a whole.
struct ShardUnit {
  std::chrono::nanoseconds duration;
  std::string_view id;
  ClassPlan* plan;
  std::optional<std::string> argument;
};

bool stays_in_every_shard(const ClassPlan& plan) { return plan.definition->has_supplier() && !plan.disabled; }

bool is_split_by_argument(const ClassPlan& plan) { return stays_in_every_shard(plan) && !plan.split.is_whole; }

// Returns the selected classes and arguments that have a recorded duration, the longest first.
std::vector<ShardUnit> timed_units(const std::map<std::string_view, ClassPlan*>& classes, const Durations& durations) {
  std::vector<ShardUnit> units;
  for (const auto& [id, duration] : durations) {
    const OwnedSubject owned(id);
    const Subject subject = owned.view();
    const auto found = classes.find(subject.class_name);
    if (found == classes.end() || subject.test || subject.argument.has_value() != is_split_by_argument(*found->second))
      continue;
    std::optional<std::string> argument(subject.argument);
    if (!argument || found->second->selection.selects(*argument))
      units.push_back({duration, id, found->second, std::move(argument)});
  }
  std::sort(units.begin(), units.end(), [](const ShardUnit& a, const ShardUnit& b) {
    return std::tie(b.duration, a.id) < std::tie(a.duration, b.id);
  });
  return units;
}

}  // namespace

bool SplitTally::add(std::string_view id, const ClassDefinition& definition, const TestMask& tests, std::size_t shard,
                     const Shard& own) {
  const std::uint64_t unit = random_for(shard, id);
  for (std::size_t test = 0; test < tests.size(); ++test) {
    if (tests[test]) digest += random_for(unit, definition.tests[test].name);
  }
  if (shard != own.index) ++left_to_others;
  return shard == own.index;
}

std::vector<std::size_t> ClassSplit::shards_of(const std::vector<std::string_view>& names, std::size_t shards) const {
  std::vector<std::size_t> assigned(names.size(), default_shard);
  if (is_whole) return assigned;
  std::vector<std::size_t> by_name(names.size());
  std::iota(by_name.begin(), by_name.end(), std::size_t{0});
  std::sort(by_name.begin(), by_name.end(), [&](std::size_t a, std::size_t b) { return names[a] < names[b]; });
  std::size_t next_shard = default_shard;
  for (const std::size_t argument : by_name) {
    const auto timed = shard_of_timed_argument.find(std::string(names[argument]));
    assigned[argument] = timed != shard_of_timed_argument.end() ? timed->second : next_shard++ % shards;
  }
  return assigned;
}

void keep_own_shard(Plan& plan, const Shard& shard, const Durations& durations, bool keeps_compared_classes_whole) {
  std::map<std::string_view, ClassPlan*> classes;
  for (ClassPlan& planned : plan.classes) {
    planned.split.is_whole = keeps_compared_classes_whole && planned.definition->options.reference;
    classes.emplace(planned.definition->name, &planned);
  }

  // Each unit goes to the shard that has the least work so far.
  const std::vector<ShardUnit> units = timed_units(classes, durations);
  std::set<std::pair<std::chrono::nanoseconds, std::size_t>> loads;
  for (std::size_t index = 0; index < std::min(shard.count, units.size()); ++index) loads.emplace(0, index);
  for (const ShardUnit& unit : units) {
    auto lightest = loads.extract(loads.begin());
    (unit.argument ? unit.plan->split.shard_of_timed_argument[*unit.argument] : unit.plan->split.default_shard) =
        lightest.value().second;
    lightest.value().first += unit.duration;
    loads.insert(std::move(lightest));
    if (!unit.argument) classes.erase(unit.plan->definition->name);
  }
  std::size_t next_shard = loads.size() < shard.count ? loads.size() : loads.begin()->second;
  for (const auto& [name, planned] : classes) planned->split.default_shard = next_shard++ % shard.count;

  std::vector<ClassPlan> all = std::exchange(plan.classes, {});
  std::vector<Child> children = std::exchange(plan.children, {});
  for (std::size_t index = 0; index < all.size(); ++index) {
    ClassPlan& planned = all[index];
    if (!stays_in_every_shard(planned) &&
        !plan.split.add(planned.definition->name, *planned.definition, planned.selection.candidates(),
                        planned.split.default_shard, shard))
      continue;
    plan.classes.push_back(std::move(planned));
    plan.children.push_back(std::move(children[index]));
  }
}

}  // namespace argosy::detail
