// Builds and records the failure messages of conditions, CHECK_NEAR and CHECK_THAT.
#include <argosy/checks.hpp>
#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "check/labels.hpp"
#include "check/saved_errno.hpp"
#include "check/site.hpp"
#include "check/step_end.hpp"
#include "check/text_difference.hpp"
#include "platform/thread_exit.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

struct FailureAwaitingMessage::State {
  std::string text;
  /// This is empty if the failure could not be reworded, and so has not been recorded yet.
  std::optional<RecordedFailure> recorded;
};

namespace {

// These hand the failure of a CHECK_MESSAGE to a FailureAwaitingMessage. They are plain pointers, because a check may
// run after the thread's other thread_local objects have been destroyed.
thread_local const char* site_with_message = nullptr;
thread_local FailureAwaitingMessage::State* awaiting_message = nullptr;

std::string with_details(std::string text, std::string_view details) {
  if (!details.empty()) text += "\n" + indent(details, "  ");
  return text;
}

std::string headline_of(const char* site) {
  constexpr std::size_t max_check = 1000;
  return shorten(parse_site(site).check, max_check) + " failed";
}

void fail_check(const char* site, std::string_view details) {
  const std::string text = with_details(headline_of(site), details);
  const bool has_message = site == site_with_message;
  std::optional<RecordedFailure> recorded;
  if (!has_message || can_reword_failures()) recorded = fail_at(parse_site(site).where, text);
  if (has_message) awaiting_message = new FailureAwaitingMessage::State{text, std::move(recorded)};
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

struct OperandTexts {
  std::string left;
  std::string right;
  /// Shows where the operands differ, if that is in the part that is cut off.
  std::string hidden_difference{};
};

// Prints two unequal operands that look alike at first. They may differ in later digits, or after the cut.
std::optional<OperandTexts> tell_apart(Printable left, Printable right) {
  constexpr std::size_t long_limit = 1'000'000;
  // More digits than necessary would only show the rounding errors of the other numbers.
  for (const int precision : {Writer::default_precision, 10, 15, 17, 21, 50, 200}) {
    const std::string whole_left = text_for(left, long_limit, precision);
    const std::string whole_right = text_for(right, long_limit, precision);
    if (whole_left == whole_right) continue;
    OperandTexts texts{text_for(left, Writer::default_limit, precision),
                       text_for(right, Writer::default_limit, precision)};
    if (texts.left == texts.right) texts.hidden_difference = text_difference(whole_left, whole_right);
    return texts;
  }
  return std::nullopt;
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

void expect_message(const char* site) { site_with_message = site; }

FailureAwaitingMessage::FailureAwaitingMessage(const char* site)
    : site_(site), state_(std::exchange(awaiting_message, nullptr)) {
  site_with_message = nullptr;
  // Nothing was handed over if a printer of an operand has failed a CHECK_MESSAGE of its own.
  if (state_ == nullptr) state_ = new State{headline_of(site), std::nullopt};
}

FailureAwaitingMessage::~FailureAwaitingMessage() {
  const std::unique_ptr<State> state(state_);
  if (!state->recorded) fail_at(parse_site(site_).where, state->text);
}

bool FailureAwaitingMessage::add_message(const std::string& message) {
  const std::string text = with_details(state_->text, message);
  if (state_->recorded) {
    reword_check(*state_->recorded, state_->text, text);
  } else {
    state_->recorded = fail_at(parse_site(site_).where, text);
  }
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
  std::string left_text = text_for(left);
  std::string right_text = text_for(right);
  Explanation explanation;
  std::string difference = difference_text(explanation, explain);
  if (left_text == right_text && explanation.operands_are_unequal()) {
    if (std::optional<OperandTexts> texts = tell_apart(left, right)) {
      left_text = std::move(texts->left);
      right_text = std::move(texts->right);
      if (difference.empty()) difference = std::move(texts->hidden_difference);
    }
  }
  const bool is_short =
      left_text.size() + right_text.size() <= max_one_line_size && is_one_line(left_text + right_text);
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
