// What the check macros call. Passing is inline and formats nothing; failing is cold and compiled once.
#pragma once

#include <argosy/detail/decompose.hpp>
#include <argosy/detail/difference.hpp>

// A site is one literal: "file:line", a separator, and the check as it was written.
#define ARGOSY_DETAIL_SITE(text) __FILE__ ":" ARGOSY_DETAIL_QUOTE(__LINE__) "\037" text

namespace argosy::detail {

/// The site of this thread's latest check, for the report of an exception.
ARGOSY_DETAIL_API extern constinit thread_local const char* last_site;

/// Unwinds to the end of the step, or of the bound function. The failure or skip is on record already.
[[noreturn]] ARGOSY_DETAIL_API void end_step();

ARGOSY_DETAIL_API void fail_condition(const char* site);
ARGOSY_DETAIL_API void fail_value(const char* site, Printable value);
ARGOSY_DETAIL_API void fail_operation(const char* site, Printable left, const char* operation, Printable right,
                                      FunctionRef<void(Explanation&)> explain);
ARGOSY_DETAIL_API void fail_near(const char* site, Printable left, Printable right, Printable distance,
                                 Printable tolerance, bool nan);

/// Stands where `require` does. It is a cast, which compiles faster than a call.
using go_on = void;

inline void require(bool passed) {
  if (!passed) end_step();
}

/// A failure gets copies of numbers, so that a check that passes can keep them in registers.
template <class T>
using Reported = std::conditional_t<Number<T>, const T, const std::remove_reference_t<T>&>;

template <class T>
ARGOSY_DETAIL_INLINE void report(const char* site, const Operand<T>& operand) {
  if constexpr (std::is_same_v<T, bool>) {
    fail_condition(site);
  } else {
    Reported<T> value = operand.value;
    fail_value(site, printable(value));
  }
}

template <class Operation, class L, class R, class Result>
ARGOSY_DETAIL_COLD void report_operation(const char* site, Reported<L> left, Reported<R> right, bool is_true) {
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
ARGOSY_DETAIL_INLINE void report(const char* site, const Binary<Operation, L, R, Result>& binary) {
  bool is_true = false;
  if constexpr (std::is_same_v<Result, bool>) is_true = binary.value;
  report_operation<Operation, L, R, Result>(site, binary.left, binary.right, is_true);
}

/// Reports what `&&`, `||` or `?:` left of a condition, too.
template <class T>
ARGOSY_DETAIL_INLINE void report_condition(const char* site, const T& condition) {
  if constexpr (requires { detail::report(site, condition); }) {
    detail::report(site, condition);
  } else {
    fail_condition(site);
  }
}

ARGOSY_DETAIL_FORWARDING_BEGIN

template <class L, class R>
auto distance_between(const L& left, const R& right) {
  if constexpr (std::is_integral_v<L> && std::is_integral_v<R>) {
    // Unsigned, so that the distance between any two values of one type fits.
    using Distance = std::make_unsigned_t<decltype(left + right + 0LL)>;
    const auto from_to = [](auto low, auto high) {
      const Distance distance = Distance(high) - Distance(low);
      const bool wrapped = Less::apply(low, 0) && Greater::apply(high, distance);
      return wrapped ? ~Distance() : distance;
    };
    return Less::apply(left, right) ? from_to(left, right) : from_to(right, left);
  } else {
    using Distance = decltype(left - right);
    // Equal infinities have no difference, but are near each other.
    if constexpr (std::is_floating_point_v<Distance>) {
      if (left == right) return Distance{};
    }
    return left < right ? Distance(right - left) : Distance(left - right);
  }
}

/// One evaluation of a condition, as `expect<true>(site)->*(condition)`, which tells whether it passed. Unlike a call,
/// the operator evaluates its left side first. Unlike a member, it needs no temporary, which would be slow to compile.
template <bool Expected>
struct Expectation {
  const char* site;
};

template <bool Expected>
Expectation<Expected> expect(const char* site) {
  last_site = site;
  return {site};
}

template <bool Expected, NoNumber T>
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

class NearCheck {
 public:
  explicit NearCheck(const char* site) : site_(site) { last_site = site; }

  template <class L, class R, class Tolerance>
  [[nodiscard]] bool is_near(const L& left, const R& right, const Tolerance& tolerance) const {
    const auto distance = distance_between(left, right);
    if (LessOrEqual::apply(distance, tolerance)) return true;
    fail_near(site_, printable(left), printable(right), printable(distance), printable(tolerance),
              is_nan(left) || is_nan(right) || is_nan(tolerance));
    return false;
  }

  template <class... Values>
    requires(sizeof...(Values) != 3)
  [[nodiscard]] bool is_near(const Values&... /*values*/) const {
    static_assert(never<Values...>, "CHECK_NEAR takes two values and a tolerance");
    return false;
  }

 private:
  const char* site_;
};

ARGOSY_DETAIL_FORWARDING_END

}  // namespace argosy::detail
