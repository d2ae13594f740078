// Matchers for numbers that are close enough. NaN matches none, and an infinity only itself.
#pragma once

#include <argosy/matchers/matcher.hpp>

namespace argosy {
namespace detail {

class ARGOSY_DETAIL_API Within : public Matcher {
 public:
  enum class Kind : unsigned char { absolute, relative };

  /// Throws an Error for a tolerance that is negative or NaN.
  Within(Kind kind, double target, double tolerance);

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

/// False where no count of steps leads from one to the other.
ARGOSY_DETAIL_API bool count_ulps(float a, float b, unsigned long long& steps);
ARGOSY_DETAIL_API bool count_ulps(double a, double b, unsigned long long& steps);

ARGOSY_DETAIL_API std::string ulps_text(unsigned long long steps);

template <class Float>
struct WithinUlps : Matcher {
  Float target;
  unsigned long long limit;

  /// Only the target's own type: a step of a float is half a billion steps of a double.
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

/// At most `tolerance` from `target`. Throws an Error for a tolerance that is negative or NaN.
[[nodiscard]] inline detail::Within within_abs(double target, double tolerance) {
  return {detail::Within::Kind::absolute, target, tolerance};
}

/// At most `fraction` of the larger magnitude from `target`. Throws an Error for a fraction that is negative or NaN.
[[nodiscard]] inline detail::Within within_rel(double target, double fraction) {
  return {detail::Within::Kind::relative, target, fraction};
}

/// At most `steps` representable numbers from `target`. The value must have the target's type.
template <detail::OneOf<float, double> Float>
[[nodiscard]] detail::WithinUlps<Float> within_ulps(Float target, unsigned long long steps) {
  return {{}, target, steps};
}

}  // namespace matchers
}  // namespace argosy
