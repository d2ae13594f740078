#include "events/events.hpp"

#include <algorithm>
#include <array>

#include "text/glob.hpp"

namespace argosy::detail {
namespace {

constexpr std::array<std::string_view, 12> step_names{"run",           "construct",  "prepare",     "argument_supplier",
                                                      "lock_provider", "before_all", "before_each", "test",
                                                      "after_each",    "after_all",  "conclude",    "destroy"};
constexpr std::array<std::string_view, 4> status_names{"passed", "failed", "skipped", "flaky"};

}  // namespace

std::string_view name_of(Step step) { return step_names.at(static_cast<std::size_t>(step)); }

std::string_view name_of(Status status) { return status_names.at(static_cast<std::size_t>(status)); }

std::string place_text(const Location& where) {
  if (where.file.empty() || where.line <= 0) return where.file;
  return where.file + ":" + std::to_string(where.line);
}

std::string id_of(const Subject& subject) {
  std::string id = escape_name(subject.class_name);
  if (subject.test || subject.argument) id += "/" + (subject.test ? escape_name(*subject.test) : "*");
  if (subject.argument) id += "/" + escape_name(*subject.argument);
  return id;
}

std::string hook_id(const Subject& subject, Step step) {
  std::string hook = "(" + std::string(name_of(step)) + ")";
  if (subject.class_name.empty()) return hook;
  return id_of({subject.class_name, hook, subject.argument});
}

bool is_hook_name(std::string_view name) {
  return name.starts_with('(') && name.ends_with(')') &&
         std::find(step_names.begin(), step_names.end(), name.substr(1, name.size() - 2)) != step_names.end();
}

}  // namespace argosy::detail
