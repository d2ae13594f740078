// What CHECK_NEAR calls to compare two values with a tolerance.
#pragma once

#include <argosy/detail/check.hpp>

namespace argosy::detail {

ARGOSY_DETAIL_API void fail_near(const char* site, Printable left, Printable right, Printable distance,
                                 Printable tolerance, bool nan);

ARGOSY_DETAIL_FORWARDING_BEGIN

/// Types that act as floating-point numbers, such as std::atomic<double>.
template <class L, class R>
concept MayBeInfinite =
    std::is_floating_point_v<decltype(std::declval<const L&>() - std::declval<const R&>())> && Comparable<Equal, L, R>;

/// Returns the distance between two numbers.
template <class L, class R>
auto distance_between(const L& left, const R& right) {
  if constexpr (std::is_integral_v<L> && std::is_integral_v<R>) {
    // The distance is unsigned, so that it can hold the difference between any two values of one type.
    using Distance = std::make_unsigned_t<decltype(left + right + 0LL)>;
    const auto from_to = [](auto low, auto high) {
      const Distance distance = Distance(high) - Distance(low);
      const bool wrapped = Less::apply(low, 0) && Greater::apply(high, distance);
      return wrapped ? ~Distance() : distance;
    };
    return Less::apply(left, right) ? from_to(left, right) : from_to(right, left);
  } else {
    // Subtracting equal infinities gives NaN, but they count as near each other.
    if (left == right) return decltype(left - right){};
    return left < right ? right - left : left - right;
  }
}

/// One evaluation of CHECK_NEAR.
class NearCheck {
 public:
  explicit NearCheck(const char* site) : site_(site) { last_site = site; }

  template <Number L, Number R, Number Tolerance>
  [[nodiscard]] bool is_near(L left, R right, Tolerance tolerance) const {
    return is_within(left, right, detail::distance_between(left, right), tolerance);
  }

  template <class L, class R, class Tolerance>
    requires(!(Number<L> && Number<R> && Number<Tolerance>))
  [[nodiscard]] bool is_near(const L& left, const R& right, const Tolerance& tolerance) const {
    if constexpr ((std::is_arithmetic_v<L> && std::is_arithmetic_v<R>) || MayBeInfinite<L, R>) {
      return is_within(left, right, detail::distance_between(left, right), tolerance);
    } else {
      // In a library with expression templates, the two differences have different types.
      return left < right ? is_within(left, right, right - left, tolerance)
                          : is_within(left, right, left - right, tolerance);
    }
  }

  template <class... Values>
    requires(sizeof...(Values) != 3)
  [[nodiscard]] bool is_near(const Values&... /*values*/) const {
    static_assert(always_false<Values...>, "CHECK_NEAR takes two values and a tolerance");
    return false;
  }

 private:
  template <class L, class R, class Distance, class Tolerance>
  [[nodiscard]] bool is_within(const L& left, const R& right, const Distance& distance,
                               const Tolerance& tolerance) const {
    if (LessOrEqual::holds(distance, tolerance)) return true;
    fail_near(site_, detail::printable(left), detail::printable(right), detail::printable(distance),
              detail::printable(tolerance), detail::is_nan(left) || detail::is_nan(right) || detail::is_nan(tolerance));
    return false;
  }

  const char* site_;
};

ARGOSY_DETAIL_FORWARDING_END

}  // namespace argosy::detail
