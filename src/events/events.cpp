#include "events/events.hpp"

#include <argosy/error.hpp>

#include <algorithm>
#include <array>

#include "text/glob.hpp"
#include "text/strings.hpp"

namespace argosy {
namespace {

constexpr std::array<std::string_view, detail::step_count> step_names{
    "engine_start", "construct",  "prepare",   "argument_supplier", "lock_provider", "before_all", "before_each",
    "test",         "after_each", "after_all", "conclude",          "destroy",       "engine_end", "agreement"};
constexpr std::array<std::string_view, 4> status_names{"passed", "failed", "skipped", "flaky"};

// Returns an id whose middle segment names no test, but is `*` or a hook.
std::string id_around_tests(const Subject& subject, std::string_view middle) {
  std::string id = detail::escape_name(subject.class_name) + "/";
  if (!subject.nested_class.empty()) id += detail::escape_name(subject.nested_class) + ".";
  id += middle;
  if (subject.argument) id += "/" + detail::escape_name(*subject.argument);
  return id;
}

}  // namespace

std::string_view name_of(Step step) { return step_names.at(static_cast<std::size_t>(step)); }

std::string_view name_of(Status status) { return status_names.at(static_cast<std::size_t>(status)); }

std::string id_of(const Subject& subject) {
  if (!subject.test && (subject.argument || !subject.nested_class.empty())) return id_around_tests(subject, "*");
  std::string id = detail::escape_name(subject.class_name);
  if (subject.test) id += "/" + detail::escape_name(*subject.test);
  if (subject.argument) id += "/" + detail::escape_name(*subject.argument);
  return id;
}

std::string hook_id(const Subject& subject, Step step) {
  if (subject.class_name.empty()) return std::string(detail::run_id);
  if (step == Step::agreement) return id_of({subject.class_name, subject.test, detail::agreement_name});
  return id_around_tests(subject, "(" + std::string(name_of(step)) + ")");
}

namespace detail {

std::string place_text(const Location& where) {
  if (where.file.empty() || where.line <= 0) return where.file;
  return where.file + ":" + std::to_string(where.line);
}

bool is_hook_name(std::string_view name) {
  if (!name.starts_with('(') || !name.ends_with(')') || name == agreement_name) return false;
  return name == run_id ||
         std::find(step_names.begin(), step_names.end(), name.substr(1, name.size() - 2)) != step_names.end();
}

std::optional<std::string_view> nested_class_of_hook(std::string_view segment) {
  const std::size_t dot = segment.rfind('.');
  if (dot == std::string_view::npos || dot == 0 || !is_hook_name(segment.substr(dot + 1))) return std::nullopt;
  return segment.substr(0, dot);
}

std::string result_id(const Subject& subject, bool is_test, Step step) {
  return is_test ? id_of(subject) : hook_id(subject, step);
}

bool lies_within(const Subject& inner, const Subject& outer) {
  if (outer.class_name.empty()) return true;
  if (outer.class_name != inner.class_name || (outer.argument && outer.argument != inner.argument)) return false;
  if (outer.nested_class.empty() || outer.nested_class == inner.nested_class) return true;
  return inner.test.value_or(inner.nested_class).starts_with(std::string(outer.nested_class) + '.');
}

bool is_teardown(Step step) { return step >= Step::after_each; }

OwnedSubject::OwnedSubject(std::string_view id, bool may_be_hook) {
  const std::vector<std::string_view> segments = split_segments(id);
  const auto name_in = [&](std::string_view segment) {
    std::optional<std::string> name = Glob(segment).literal();
    if (!name || segments.size() > 3) throw Error(in_quotes(id) + " is no id");
    return std::move(*name);
  };
  if (id != run_id) class_name_ = name_in(segments[0]);
  const std::string_view middle = segments.size() > 1 ? segments[1] : "*";
  if (const auto nested = nested_class_of_hook(middle); nested && may_be_hook) {
    nested_class_ = name_in(*nested);
  } else if (middle.ends_with(".*")) {
    nested_class_ = name_in(middle.substr(0, middle.size() - 2));
  } else if (middle != "*" && !is_hook_name(middle)) {
    test_ = name_in(middle);
  }
  if (segments.size() > 2) argument_ = name_in(segments[2]);
}

}  // namespace detail
}  // namespace argosy
