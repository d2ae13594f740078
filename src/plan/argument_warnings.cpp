#include "plan/argument_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "plan/selection_check.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

void add_tags_of(std::span<const SuppliedArgument> arguments, std::set<std::string>& tags) {
  for (const SuppliedArgument& argument : arguments) tags.insert(argument.tags.begin(), argument.tags.end());
}

class UnknownArguments {
 public:
  UnknownArguments(const ClassDefinition& definition, std::span<const SuppliedArgument> arguments)
      : definition_(&definition), arguments_(arguments) {}

  std::vector<std::string> describe() && {
    if (const std::optional<std::string>& reference = definition_->options.reference)
      check_names(definition_->where, "reference", *reference, Glob(escape_name(*reference)));
    for (const TestDefinition& test : definition_->tests) {
      if (test.row != nullptr && test.row->index > 0) continue;
      for (const Need& need : test.options.needs) check_tags(need);
      for (const KnownFailure& known : test.options.known_failures)
        check_names(test.body.where, "known_failure", known.arguments, Glob(known.arguments));
    }
    return std::move(warnings_);
  }

 private:
  void check_tags(const Need& need) {
    if (!tags_) add_tags_of(arguments_, tags_.emplace());
    for (const std::string& tag : need.expression.tags()) {
      if (!tags_->contains(tag))
        warn(need.where, fmt::format("no argument of {} has the tag {} of .needs(){}", escape_name(definition_->name),
                                     in_quotes(tag), nearest_tag_text(tag, *tags_)));
    }
  }

  void check_names(const Location& where, std::string_view option, const std::string& text, const Glob& glob) {
    if (std::ranges::any_of(arguments_, [&](const SuppliedArgument& argument) { return glob.matches(argument.name); }))
      return;
    Nearest nearest(text);
    for (const SuppliedArgument& argument : arguments_) nearest.consider(argument.name);
    warn(where, fmt::format("no argument of {} fits .{}({}){}", escape_name(definition_->name), option, in_quotes(text),
                            definition_->has_supplier() ? "; the nearest is " + in_quotes(nearest.best())
                                                        : "; the class has no supplier"));
  }

  // The needs of a class come up again with each of its tests.
  void warn(const Location& where, const std::string& message) {
    std::string warning = place_text(where) + ": " + message;
    if (seen_.insert(warning).second) warnings_.push_back(std::move(warning));
  }

  const ClassDefinition* definition_;
  std::span<const SuppliedArgument> arguments_;
  std::optional<std::set<std::string>> tags_;
  std::set<std::string> seen_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> describe_unknown_arguments(const ClassDefinition& definition,
                                                    std::span<const SuppliedArgument> arguments) {
  return UnknownArguments(definition, arguments).describe();
}

void ArgumentTagTracker::note_arguments(std::span<const SuppliedArgument> arguments) {
  const std::lock_guard lock(mutex_);
  add_tags_of(arguments, tags_);
}

void ArgumentTagTracker::note_unknown_arguments() {
  const std::lock_guard lock(mutex_);
  is_complete_ = false;
}

std::vector<std::string> ArgumentTagTracker::describe_unknown_tags(const Filter& filter) {
  const std::lock_guard lock(mutex_);
  std::set<std::string> warnings;
  for (const TagExpression& expression : filter.argument_tags) {
    for (const std::string& tag : expression.tags()) {
      if (is_complete_ && !tags_.contains(tag))
        warnings.insert("no argument of the selected classes has the tag " + in_quotes(tag) +
                        nearest_tag_text(tag, tags_));
    }
  }
  return {warnings.begin(), warnings.end()};
}

}  // namespace argosy::detail
