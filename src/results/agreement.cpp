#include "results/agreement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "text/escapes.hpp"
#include "text/printed_diff.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// These limits keep a message readable, however many names, groups and arguments there are.
constexpr std::size_t max_shown_names = 5;
constexpr std::size_t max_shown_groups = 10;
constexpr std::size_t max_shown_diffs = 3;
constexpr std::size_t max_shown_arguments = 12;
constexpr std::size_t max_shown_value = 200;

// The texts that one argument gave under one name, in order.
using ValueSequence = std::vector<const std::string*>;

struct NamedValues {
  const SharedValue* first;
  std::map<const GivenValues*, ValueSequence> by_argument;
};

// Arguments that agree with each other. Each failed one among them gave the start of `values`.
struct AgreeingGroup {
  ValueSequence values;
  std::vector<std::string_view> arguments;
};

// Returns the values of each name, in the order in which the names first appear.
std::vector<NamedValues> values_by_name(const std::vector<const GivenValues*>& arguments) {
  std::vector<NamedValues> names;
  std::map<const std::string*, std::size_t> positions;
  for (const GivenValues* given : arguments) {
    for (const SharedValue& value : given->values) {
      const auto [position, is_new] = positions.emplace(value.name, names.size());
      if (is_new) names.push_back({&value, {}});
      names[position->second].by_argument[given].push_back(value.text);
    }
  }
  return names;
}

std::vector<AgreeingGroup> group_by_values(const std::vector<const GivenValues*>& arguments, NamedValues& named) {
  std::vector<AgreeingGroup> groups;
  std::map<ValueSequence, std::size_t> positions;
  std::vector<const GivenValues*> failed;
  for (const GivenValues* given : arguments) {
    if (!given->has_passed) {
      if (named.by_argument.contains(given)) failed.push_back(given);
      continue;
    }
    const auto [position, is_new] = positions.try_emplace(named.by_argument[given], groups.size());
    if (is_new) groups.push_back({position->first, {}});
    groups[position->second].arguments.emplace_back(given->argument);
  }
  // The longest come first, so that a shorter one can join the group that a longer one has started.
  std::ranges::sort(failed, {}, [&](const GivenValues* given) {
    return std::pair(-std::ssize(named.by_argument[given]), std::string_view(given->argument));
  });
  for (const GivenValues* given : failed) {
    const ValueSequence& values = named.by_argument[given];
    auto group = std::ranges::find_if(groups, [&](const AgreeingGroup& candidate) {
      return std::ranges::mismatch(values, candidate.values).in1 == values.end();
    });
    if (group == groups.end()) group = groups.insert(group, {values, {}});
    group->arguments.emplace_back(given->argument);
  }
  return groups;
}

// Puts the reference first, in its group and among the groups. The other groups follow by size.
void order_groups(std::vector<AgreeingGroup>& groups, std::string_view reference) {
  for (AgreeingGroup& group : groups)
    std::ranges::sort(group.arguments, {}, [&](std::string_view name) { return std::pair(name != reference, name); });
  std::ranges::sort(groups, {}, [&](const AgreeingGroup& group) {
    return std::tuple(group.arguments.front() != reference, -std::ssize(group.arguments), group.arguments.front());
  });
}

std::string arguments_text(const AgreeingGroup& group, std::string_view reference) {
  std::vector<std::string> names;
  for (const std::string_view name :
       std::span(group.arguments).first(std::min(group.arguments.size(), max_shown_arguments)))
    names.push_back(escape_for_one_line(name) + (name == reference ? " (the reference)" : ""));
  const std::size_t others = group.arguments.size() - names.size();
  return join(names, ", ") + (others > 0 ? fmt::format(" and {} more", others) : "");
}

std::string values_text(const ValueSequence& values) {
  if (values.empty()) return "no value";
  std::string text;
  for (const std::string* value : values) {
    if (text.size() > max_shown_value) break;
    text += (text.empty() ? "" : ", then ") + shorten(*value, max_shown_value);
  }
  text = escape_for_one_line(shorten(text, max_shown_value));
  return values.size() == 1 ? text : fmt::format("{} ({} values)", text, values.size());
}

// Shows the first value that differs, or that only one of the sequences has.
std::string diff_text(const AgreeingGroup& base, const AgreeingGroup& other) {
  const auto [left, right] = std::ranges::mismatch(base.values, other.values);
  if (base.values.empty() || other.values.empty()) return {};
  if (left == base.values.end() || right == other.values.end()) {
    const bool base_is_longer = left != base.values.end();
    return fmt::format("\n  {} ends before value {}, which {} gave as {}",
                       escape_for_one_line((base_is_longer ? other : base).arguments.front()),
                       left - base.values.begin() + 1,
                       escape_for_one_line((base_is_longer ? base : other).arguments.front()),
                       values_text({base_is_longer ? *left : *right}));
  }
  const bool is_sequence = base.values.size() > 1 || other.values.size() > 1;
  return indent(fmt::format("\ndiff{} (- {}, + {}):{}",
                            is_sequence ? fmt::format(" of value {}", left - base.values.begin() + 1) : "",
                            escape_for_one_line(base.arguments.front()), escape_for_one_line(other.arguments.front()),
                            printed_diff(**left, **right)),
                "  ")
      .substr(2);
}

std::string groups_text(const std::vector<AgreeingGroup>& groups, std::string_view reference) {
  std::string text;
  for (const AgreeingGroup& group : std::span(groups).first(std::min(groups.size(), max_shown_groups)))
    text += fmt::format("\n  {}: {}", arguments_text(group, reference), values_text(group.values));
  if (groups.size() > max_shown_groups) text += "\n  and " + count_of(groups.size() - max_shown_groups, "other value");
  if (groups.front().arguments.front() != reference)
    text += fmt::format("\n  the reference {} took no part, so the others are compared with each other",
                        escape_for_one_line(reference));
  for (std::size_t other = 1; other < groups.size() && other <= max_shown_diffs; ++other)
    text += diff_text(groups.front(), groups[other]);
  return text;
}

}  // namespace

std::optional<Failure> compare_arguments(std::vector<const GivenValues*> arguments, std::string_view reference) {
  std::ranges::sort(arguments, {}, [&](const GivenValues* given) {
    return std::pair(given->argument != reference, std::string_view(given->argument));
  });
  std::optional<Failure> failure;
  std::size_t differing_names = 0;
  for (NamedValues& named : values_by_name(arguments)) {
    std::vector<AgreeingGroup> groups = group_by_values(arguments, named);
    // Grouping has made an entry for each passed argument, so keeping them would take memory for each name.
    named.by_argument.clear();
    if (groups.size() < 2 || ++differing_names > max_shown_names) continue;
    order_groups(groups, reference);
    const std::string text =
        fmt::format("disagree about {}{}", in_quotes(*named.first->name), groups_text(groups, reference));
    if (failure) {
      failure->message += "\n  they also " + text;
    } else {
      failure = Failure{
          Failure::Kind::check, {*named.first->file, named.first->line}, "the arguments " + text, Step::agreement};
    }
  }
  if (failure && differing_names > max_shown_names)
    failure->message += "\n  they also disagree about " + count_of(differing_names - max_shown_names, "other name");
  return failure;
}

}  // namespace argosy::detail
