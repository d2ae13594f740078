#include "plan/shard.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "plan/plan.hpp"

namespace argosy::detail {
namespace {

struct Piece {
  std::chrono::nanoseconds duration;
  std::string_view id;
  ClassPlan* plan;
  std::optional<std::string> argument;
};

bool is_split_by_argument(const ClassPlan& plan) { return plan.definition->has_supplier() && !plan.disabled; }

// Longest first.
std::vector<Piece> timed_pieces(const std::map<std::string_view, ClassPlan*>& classes, const Durations& durations) {
  std::vector<Piece> pieces;
  for (const auto& [id, duration] : durations) {
    const OwnedSubject owned(id);
    const Subject subject = owned.view();
    const auto found = classes.find(subject.class_name);
    if (found == classes.end() || subject.test || subject.argument.has_value() != is_split_by_argument(*found->second))
      continue;
    std::optional<std::string> argument(subject.argument);
    if (!argument || found->second->selection.selects(*argument))
      pieces.push_back({duration, id, found->second, std::move(argument)});
  }
  std::sort(pieces.begin(), pieces.end(),
            [](const Piece& a, const Piece& b) { return std::tie(b.duration, a.id) < std::tie(a.duration, b.id); });
  return pieces;
}

}  // namespace

bool SplitTally::add(std::string_view id, const ClassDefinition& definition, const TestMask& tests, std::size_t place,
                     const Shard& own) {
  const std::uint64_t piece = random_for(place, id);
  for (std::size_t test = 0; test < tests.size(); ++test) {
    if (tests[test]) digest += random_for(piece, definition.tests[test].name);
  }
  if (place != own.index) ++left_to_others;
  return place == own.index;
}

std::vector<std::size_t> ClassSplit::places_of(const std::vector<std::string_view>& names, std::size_t shards) const {
  std::vector<std::size_t> by_name(names.size());
  std::iota(by_name.begin(), by_name.end(), std::size_t{0});
  std::sort(by_name.begin(), by_name.end(), [&](std::size_t a, std::size_t b) { return names[a] < names[b]; });
  std::vector<std::size_t> places(names.size());
  std::size_t turn = home;
  for (const std::size_t argument : by_name) {
    const auto timed = placed.find(std::string(names[argument]));
    places[argument] = timed != placed.end() ? timed->second : turn++ % shards;
  }
  return places;
}

void keep_own_shard(Plan& plan, const Shard& shard, const Durations& durations) {
  std::map<std::string_view, ClassPlan*> classes;
  for (ClassPlan& planned : plan.classes) classes.emplace(planned.definition->name, &planned);

  // Each goes to the shard with the least to do so far.
  const std::vector<Piece> pieces = timed_pieces(classes, durations);
  std::set<std::pair<std::chrono::nanoseconds, std::size_t>> loads;
  for (std::size_t index = 0; index < std::min(shard.count, pieces.size()); ++index) loads.emplace(0, index);
  for (const Piece& piece : pieces) {
    auto lightest = loads.extract(loads.begin());
    (piece.argument ? piece.plan->split.placed[*piece.argument] : piece.plan->split.home) = lightest.value().second;
    lightest.value().first += piece.duration;
    loads.insert(std::move(lightest));
    if (!piece.argument) classes.erase(piece.plan->definition->name);
  }
  std::size_t turn = loads.size() < shard.count ? loads.size() : loads.begin()->second;
  for (const auto& [name, planned] : classes) planned->split.home = turn++ % shard.count;

  std::vector<ClassPlan> all = std::exchange(plan.classes, {});
  std::vector<Child> children = std::exchange(plan.children, {});
  for (std::size_t index = 0; index < all.size(); ++index) {
    ClassPlan& planned = all[index];
    if (!is_split_by_argument(planned) && !plan.split.add(planned.definition->name, *planned.definition,
                                                          planned.selection.candidates(), planned.split.home, shard))
      continue;
    plan.classes.push_back(std::move(planned));
    plan.children.push_back(std::move(children[index]));
  }
}

}  // namespace argosy::detail
