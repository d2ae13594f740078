// What CHECK and REQUIRE call. `CHECK(a == b)` expands to roughly this:
//
//     continue_step(expect<true>(site) ->* (Decomposer{} <=> a == b))
//
// 1. `expect` remembers the site (the file, line and text of the check), in case evaluating the condition throws.
// 2. The decomposer evaluates `a == b` and keeps both operands: see decompose.hpp.
// 3. `->*` tests the result. If the check failed, it passes the operands to one of the fail_ functions.
// 4. `continue_step` discards the result. REQUIRE has `end_step_unless` in its place.
//
// The code for a passing check is inline and formats nothing. The code for a failure is in the library, so that it is
// compiled only once.
#pragma once

#include <argosy/detail/decompose.hpp>
#include <argosy/detail/difference.hpp>

// A site is a single string literal: "file:line", the separator \037, and the check as it was written. One literal is
// cheaper to compile and to pass than three values. parse_site takes it apart again.
#define ARGOSY_DETAIL_SITE(text) __FILE__ ":" ARGOSY_DETAIL_QUOTE(__LINE__) "\037" text

namespace argosy::detail {

/// The site of the latest check that this thread began. The report of an uncaught exception shows it.
ARGOSY_DETAIL_API extern constinit thread_local const char* last_site;

/// Throws the exception that unwinds to the end of the step or of the bound function. The caller must already have
/// recorded the failure or the skip.
[[noreturn]] ARGOSY_DETAIL_API void end_step();

// Each of these functions records a failure for the scope of this thread, and returns.
ARGOSY_DETAIL_API void fail_condition(const char* site);
ARGOSY_DETAIL_API void fail_value(const char* site, Printable value);
ARGOSY_DETAIL_API void fail_operation(const char* site, Printable left, const char* operation, Printable right,
                                      FunctionRef<void(Explanation&)> explain);

/// What CHECK does with its result: nothing. It is a cast to void and not an empty function, because a call in every
/// check makes a file of many checks noticeably slower to compile.
using continue_step = void;

/// What REQUIRE does with its result.
inline void end_step_unless(bool passed) {
  if (!passed) end_step();
}

/// How an operand is passed to the code that reports a failure. Numbers are copied, because taking their address would
/// force them into memory even when the check passes.
template <class T>
using ReportedOperand = std::conditional_t<Number<T>, const T, const std::remove_reference_t<T>&>;

template <class T>
ARGOSY_DETAIL_INLINE void report_operands(const char* site, const Operand<T>& operand) {
  if constexpr (std::is_same_v<T, bool>) {
    fail_condition(site);
  } else {
    ReportedOperand<T> value = operand.value;
    fail_value(site, printable(value));
  }
}

template <class Operation, class L, class R, class Result>
ARGOSY_DETAIL_COLD void report_operation(const char* site, ReportedOperand<L> left, ReportedOperand<R> right,
                                         bool is_true) {
  const auto explain = [&](Explanation& out) {
    if constexpr (std::is_same_v<Operation, Equal> && std::is_same_v<Result, bool>) {
      if (is_true) return;
      out.note_unequal();
      explain_inequality(out, left, right);
    } else {
      if (is_nan(left) || is_nan(right)) out.not_a_number();
    }
  };
  if constexpr (std::is_same_v<R, LiteralZero>) {
    fail_operation(site, printable(left), Operation::text, printable(0), explain);
  } else if constexpr (ComparedAsText<std::remove_cvref_t<L>, std::remove_cvref_t<R>>) {
    fail_operation(site, printable_as_text(left), Operation::text, printable_as_text(right), explain);
  } else {
    fail_operation(site, printable(left), Operation::text, printable(right), explain);
  }
}

template <class Operation, class L, class R, class Result>
ARGOSY_DETAIL_INLINE void report_operands(const char* site, const Binary<Operation, L, R, Result>& binary) {
  bool is_true = false;
  if constexpr (std::is_same_v<Result, bool>) is_true = binary.value;
  report_operation<Operation, L, R, Result>(site, binary.left, binary.right, is_true);
}

/// Reports a failed condition with its operands. After `&&`, `||` or `?:` only a plain value is left, and the failure
/// has no operands to show.
template <class T>
ARGOSY_DETAIL_INLINE void report_condition(const char* site, const T& condition) {
  if constexpr (requires { detail::report_operands(site, condition); }) {
    detail::report_operands(site, condition);
  } else {
    fail_condition(site);
  }
}

ARGOSY_DETAIL_FORWARDING_BEGIN

/// The left side of `expect<true>(site)->*(condition)`, an expression that returns whether the check passed.
///
/// A function call could not replace the operator, because its arguments are evaluated in any order and the site must
/// be stored before the condition runs. A member function could, but its temporary object makes a file of many checks
/// noticeably slower to compile.
template <bool Expected>
struct Expectation {
  const char* site;
};

template <bool Expected>
Expectation<Expected> expect(const char* site) {
  last_site = site;
  return {site};
}

template <bool Expected, NonNumber T>
bool operator->*(Expectation<Expected> expectation, T&& condition) {
  if (static_cast<bool>(condition) == Expected) return true;
  report_condition(expectation.site, condition);
  return false;
}

template <bool Expected, Number T>
bool operator->*(Expectation<Expected> expectation, T condition) {
  if (static_cast<bool>(condition) == Expected) return true;
  fail_condition(expectation.site);
  return false;
}

ARGOSY_DETAIL_FORWARDING_END

}  // namespace argosy::detail
