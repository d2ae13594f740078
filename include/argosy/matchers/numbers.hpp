/// @file
/// Matchers for numbers that are close to a target. NaN matches none of them, and an infinity matches only itself.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/matchers/matcher.hpp>

namespace argosy {
namespace detail {

/// The matcher behind within_abs and within_rel.
class ARGOSY_DETAIL_API ToleranceMatcher : public Matcher {
 public:
  enum class Kind : unsigned char { absolute, relative };

  /// Throws an Error if the tolerance is negative or NaN.
  ToleranceMatcher(Kind kind, double target, double tolerance);

  template <class T>
    requires std::is_arithmetic_v<T>
  [[nodiscard]] bool matches(T value) const {
    return accepts(static_cast<long double>(value));
  }

  [[nodiscard]] std::string describe() const;

  template <class T>
  [[nodiscard]] std::string explain(T value) const {
    return distance_text(static_cast<long double>(value));
  }

 private:
  [[nodiscard]] bool accepts(long double value) const;
  [[nodiscard]] std::string distance_text(long double value) const;

  Kind kind_;
  double target_;
  double tolerance_;
};

/// Sets `steps` to the distance from `a` to `b` in representable numbers. Returns false if there is no such distance,
/// because one value is NaN, or is an infinity that differs from the other value.
ARGOSY_DETAIL_API bool count_ulps(float a, float b, unsigned long long& steps);
ARGOSY_DETAIL_API bool count_ulps(double a, double b, unsigned long long& steps);

ARGOSY_DETAIL_API std::string ulps_text(unsigned long long steps);

template <class Float>
struct UlpsMatcher : Matcher {
  Float target;
  unsigned long long limit;

  /// Accepts only the type of the target, because one step of a float is half a billion steps of a double.
  template <OneOf<Float> T>
  [[nodiscard]] bool matches(T value) const {
    unsigned long long steps = 0;
    return count_ulps(value, target, steps) && steps <= limit;
  }

  [[nodiscard]] std::string describe() const { return "is within " + ulps_text(limit) + " of " + to_text(target); }

  [[nodiscard]] std::string explain(Float value) const {
    unsigned long long steps = 0;
    if (!count_ulps(value, target, steps)) return "NaN is near nothing, and an infinity only near itself";
    return "it is " + ulps_text(steps) + " away";
  }
};

}  // namespace detail

namespace matchers {

/// @addtogroup matchers
/// @{

/// Matches a number that differs from `target` by at most `tolerance`.
/// @throws Error if `tolerance` is negative or NaN.
[[nodiscard]] inline detail::ToleranceMatcher within_abs(double target, double tolerance) {
  return {detail::ToleranceMatcher::Kind::absolute, target, tolerance};
}

/// Matches a number that differs from `target` by at most `fraction` times the larger of the two magnitudes.
/// @code
/// CHECK_THAT(measured, within_rel(100.0, 0.01));  // within about one percent
/// @endcode
/// @throws Error if `fraction` is negative or NaN.
[[nodiscard]] inline detail::ToleranceMatcher within_rel(double target, double fraction) {
  return {detail::ToleranceMatcher::Kind::relative, target, fraction};
}

/// Matches a number that is at most `steps` representable numbers (units in the last place) away from `target`. The
/// value must have the same type as `target`, either `float` or `double`.
template <detail::OneOf<float, double> Float>
[[nodiscard]] detail::UlpsMatcher<Float> within_ulps(Float target, unsigned long long steps) {
  return {{}, target, steps};
}

/// @}

}  // namespace matchers
}  // namespace argosy

#include <argosy/detail/end_header.hpp>
