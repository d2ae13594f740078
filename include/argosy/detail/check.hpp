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

/// How an operand is passed to the code that reports a failure. A number or a pointer is copied, because taking its
/// address would force it into memory even when the check passes.
template <class T>
using ReportedOperand = std::conditional_t<Object<T> || std::is_array_v<std::remove_reference_t<T>>,
                                           const std::remove_reference_t<T>&, const std::decay_t<T>>;

template <class Operation, class L, class R, class Result>
ARGOSY_DETAIL_COLD void report_operation(const char* site, ReportedOperand<L> left, ReportedOperand<R> right,
                                         bool is_true) {
  const auto explain = [&](Explanation& out) {
    if constexpr (std::is_same_v<Operation, Equal> && std::is_same_v<Result, bool>) {
      if (is_true) return;
      out.note_unequal();
      detail::explain_inequality<true>(out, left, right);
    } else {
      if (detail::is_nan(left) || detail::is_nan(right)) out.not_a_number();
    }
  };
  if constexpr (std::is_same_v<R, LiteralZero>) {
    detail::fail_operation(site, detail::printable(left), Operation::text, detail::printable(0), explain);
  } else if constexpr (ComparedAsText<std::remove_cvref_t<L>, std::remove_cvref_t<R>>) {
    detail::fail_operation(site, detail::printable_as_text(left), Operation::text, detail::printable_as_text(right),
                           explain);
  } else {
    detail::fail_operation(site, detail::printable(left), Operation::text, detail::printable(right), explain);
  }
}

/// Reports a failed condition with its operands.
template <class Data>
ARGOSY_DETAIL_INLINE void report_condition(const char* site, const Operand<Data>& condition) {
  using T = typename Data::Type;
  if constexpr (requires { typename Data::Operation; }) {
    bool is_true = false;
    if constexpr (std::is_same_v<T, bool>) is_true = condition.value;
    detail::report_operation<typename Data::Operation, typename Data::Left, typename Data::Right,
                             typename Data::Result>(site, condition.left, condition.right, is_true);
  } else if constexpr (std::is_same_v<T, bool>) {
    fail_condition(site);
  } else {
    ReportedOperand<T> value = condition.value;
    fail_value(site, detail::printable(value));
  }
}

/// After `&&`, `||` or `?:` only a plain value is left, and the failure has no operands to show.
template <class T>
ARGOSY_DETAIL_INLINE void report_condition(const char* site, const T& /*condition*/) {
  fail_condition(site);
}

/// Makes this thread remember the next failure of the check at `site`, until a FailureAwaitingMessage takes it.
ARGOSY_DETAIL_API void expect_message(const char* site);

/// The failure of a CHECK_MESSAGE while the parts of its message are evaluated. The failure has been recorded by then,
/// so a part can neither change what it shows of the operands, nor lose it by throwing or crashing. Outside a run, this
/// object records the failure.
class ARGOSY_DETAIL_API FailureAwaitingMessage {
 public:
  struct State;

  explicit FailureAwaitingMessage(const char* site);
  FailureAwaitingMessage(const FailureAwaitingMessage&) = delete;
  FailureAwaitingMessage& operator=(const FailureAwaitingMessage&) = delete;
  FailureAwaitingMessage(FailureAwaitingMessage&&) = delete;
  FailureAwaitingMessage& operator=(FailureAwaitingMessage&&) = delete;
  ~FailureAwaitingMessage();

  /// Adds the message to the failure, and returns false.
  bool add_message(const std::string& message);

 private:
  const char* site_;
  State* state_;
};

/// A condition that is only a string literal or another array of characters, and so is always true.
template <class T>
concept TextAsCondition = CharacterArray<std::remove_reference_t<typename T::Type>> &&
                          std::is_same_v<T, operands::SingleOperand<typename T::Type>>;

ARGOSY_DETAIL_FORWARDING_BEGIN

/// The left side of `expect<true>(site)->*(condition)`, an expression that returns whether the check passed.
///
/// A function call could not replace the operator, because its arguments are evaluated in any order and the site must
/// be stored before the condition runs. A member function could, but its temporary object makes a file of many checks
/// noticeably slower to compile.
template <bool Expected, bool HasMessage>
struct Expectation {
  const char* site;
};

template <bool Expected, bool HasMessage = false>
Expectation<Expected, HasMessage> expect(const char* site) {
  last_site = site;
  return {site};
}

template <bool Expected, bool HasMessage, Object T>
bool operator->*(Expectation<Expected, HasMessage> expectation, T&& condition) {
  if constexpr (operands::is_deferred_operand<T>) {
    return condition.with_truth([&](typename T::Evaluated evaluated) { return expectation->*evaluated; });
  } else {
    if (static_cast<bool>(condition) == Expected) return true;
    if constexpr (HasMessage) {
      static_assert(!TextAsCondition<T>,
                    "this text is always true: CHECK_MESSAGE takes the condition first, and then the message");
      expect_message(expectation.site);
    }
    detail::report_condition(expectation.site, condition);
    return false;
  }
}

template <bool Expected, bool HasMessage, NoObject T>
bool operator->*(Expectation<Expected, HasMessage> expectation, T condition) {
  if (static_cast<bool>(condition) == Expected) return true;
  if constexpr (HasMessage) expect_message(expectation.site);
  fail_condition(expectation.site);
  return false;
}

ARGOSY_DETAIL_FORWARDING_END

}  // namespace argosy::detail
