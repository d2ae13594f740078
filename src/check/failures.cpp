// Builds and records the failure messages of conditions, CHECK_NEAR and CHECK_THAT.
#include <argosy/checks.hpp>
#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "check/labels.hpp"
#include "check/saved_errno.hpp"
#include "check/site.hpp"
#include "check/step_end.hpp"
#include "platform/thread_exit.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// The failure that a CHECK_MESSAGE holds back. These are plain pointers, because a check may run after the thread's
// other thread_local objects have been destroyed.
thread_local const char* site_to_hold = nullptr;
thread_local std::string* held_details = nullptr;

void fail_check(const char* site, std::string_view details) {
  if (site == site_to_hold) {
    held_details = new std::string(details);
    return;
  }
  constexpr std::size_t max_check = 1000;
  const Site parsed = parse_site(site);
  std::string message = shorten(parsed.check, max_check) + " failed";
  if (!details.empty()) message += "\n" + indent(details, "  ");
  fail_at(parsed.where, std::move(message));
}

std::string with_line(std::string text, std::string_view line) {
  if (!line.empty()) text.append("\n").append(line);
  return text;
}

// An explanation iterates over the user's values and compares them. If that throws, the check has still failed.
std::string difference_text(Explanation& explanation, FunctionRef<void(Explanation&)> explain) {
  const SavedErrno saved;
  try {
    explain(explanation);
  } catch (...) {
    platform::rethrow_if_thread_is_exiting();
    return "(looking for the difference threw an exception)";
  }
  return explanation.take();
}

bool is_one_line(std::string_view text) { return text.find('\n') == std::string_view::npos; }

// Returns whether the condition of a check has `&&` or `||` at its top level, outside any inner parentheses.
bool has_logical_operator(std::string_view check) {
  int depth = 0;
  for (std::size_t at = 0; at < check.size(); ++at) {
    if (check[at] == '(') ++depth;
    if (check[at] == ')') --depth;
    if (depth == 1 && (check.substr(at, 2) == "&&" || check.substr(at, 2) == "||")) return true;
  }
  return false;
}

}  // namespace

void hold_failure(const char* site) { site_to_hold = site; }

HeldFailure::HeldFailure(const char* site) : site_(site) {
  site_to_hold = nullptr;
  // Nothing is held if a printer of an operand has failed a CHECK_MESSAGE of its own.
  const std::unique_ptr<std::string> details(std::exchange(held_details, nullptr));
  if (details) details_ = std::move(*details);
}

HeldFailure::~HeldFailure() {
  if (site_ != nullptr) fail_check(site_, details_);
}

bool HeldFailure::record_with(const std::string& message) {
  fail_check(std::exchange(site_, nullptr), details_.empty() ? message : with_line(details_, message));
  return false;
}

void fail_condition(const char* site) {
  fail_check(site, has_logical_operator(parse_site(site).check)
                       ? "(&& and || hide their operands: check the parts to see them)"
                       : "");
}

void fail_value(const char* site, Printable value) { fail_check(site, with_label("value: ", text_for(value))); }

void fail_operation(const char* site, Printable left, const char* operation, Printable right,
                    FunctionRef<void(Explanation&)> explain) {
  constexpr std::size_t max_one_line_size = 50;
  const std::string left_text = text_for(left);
  const std::string right_text = text_for(right);
  const bool is_short =
      left_text.size() + right_text.size() <= max_one_line_size && is_one_line(left_text + right_text);
  Explanation explanation;
  std::string difference = difference_text(explanation, explain);
  if (difference.empty() && left_text == right_text && explanation.operands_are_unequal()) {
    difference = left_text.starts_with('{') && left_text.ends_with('}')
                     ? "(to see inside a type, give it an operator<< or an argosy::Printer)"
                     : "(the two print alike, so they differ in something that is not shown)";
  }
  fail_check(site, with_line(is_short ? fmt::format("values: {} {} {}", left_text, operation, right_text)
                                      : with_line(with_label("left:  ", left_text), with_label("right: ", right_text)),
                             difference));
}

void fail_near(const char* site, Printable left, Printable right, Printable distance, Printable tolerance, bool nan) {
  const std::string reason =
      nan ? fmt::format("NaN is near nothing (the tolerance is {})", text_for(tolerance))
          : fmt::format("they are {} apart, which is more than {}", text_for(distance), text_for(tolerance));
  fail_check(site, fmt::format("values: {} and {}\n{}", text_for(left), text_for(right), reason));
}

void fail_match(const char* site, std::string_view label, Printable value, std::string_view description,
                std::string_view explanation) {
  constexpr std::size_t max_part = 2000;
  fail_check(site, with_line(with_line(with_label(std::string(label) + ": ", text_for(value)),
                                       with_label("expected: ", shorten(description, max_part))),
                             shorten(explanation, max_part)));
}

void expect_literal_zero(bool is_zero) {
  if (!is_zero) throw Error("a check compared a pointer or an ordering with an integer other than 0");
}

}  // namespace argosy::detail
