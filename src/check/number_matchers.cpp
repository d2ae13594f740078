#include <argosy/error.hpp>
#include <argosy/matchers/numbers.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

template <class Bits, class Float>
bool steps_between(Float a, Float b, unsigned long long& steps) {
  if (a != b && !(std::isfinite(a) && std::isfinite(b))) return false;
  // Read as an integer, the bits of a non-negative number are the count of representable numbers below it.
  const unsigned long long from = std::bit_cast<Bits>(std::abs(a));
  const unsigned long long to = std::bit_cast<Bits>(std::abs(b));
  steps = std::signbit(a) == std::signbit(b) ? std::max(from, to) - std::min(from, to) : from + to;
  return true;
}

}  // namespace

ToleranceMatcher::ToleranceMatcher(Kind kind, double target, double tolerance)
    : kind_(kind), target_(target), tolerance_(tolerance) {
  if (std::isnan(tolerance) || tolerance < 0) throw Error("a tolerance cannot be " + to_text(tolerance));
}

bool ToleranceMatcher::accepts(long double value) const {
  const long double target = target_;
  if (!std::isfinite(value) || !std::isfinite(target)) return value == target;
  const long double scale = kind_ == Kind::absolute ? 1 : std::max(std::abs(value), std::abs(target));
  return std::abs(value - target) <= tolerance_ * scale;
}

std::string ToleranceMatcher::describe() const {
  return fmt::format("is within {}{} of {}", kind_ == Kind::relative ? "a relative " : "", to_text(tolerance_),
                     to_text(target_));
}

std::string ToleranceMatcher::distance_text(long double value) const {
  if (std::isnan(value) || std::isnan(target_)) return "NaN is near nothing";
  return fmt::format("it is {} away", to_text(static_cast<double>(std::abs(value - target_))));
}

std::string ulps_text(unsigned long long steps) { return count_of(steps, "ULP"); }

bool count_ulps(float a, float b, unsigned long long& steps) { return steps_between<std::uint32_t>(a, b, steps); }

bool count_ulps(double a, double b, unsigned long long& steps) { return steps_between<std::uint64_t>(a, b, steps); }

}  // namespace argosy::detail
