// The loop of CHECK_EVENTUALLY.
#pragma once

#include <argosy/detail/check.hpp>
#include <argosy/detail/message.hpp>

namespace argosy::detail {

class ARGOSY_DETAIL_API Poll {
 public:
  template <class D>
  Poll(const char* site, const D& patience) : site_(site) {
    static_assert(Duration<D>, "CHECK_EVENTUALLY takes a std::chrono duration first, such as 2s");
    if constexpr (Duration<D>) begin(seconds_in(patience));
  }

  /// Whether to try again. The last failed try is reported.
  template <NoNumber T>
  [[nodiscard]] bool again(T&& condition) {
    passed_ = static_cast<bool>(condition);
    if (passed_) return false;
    if (!last_try_) return true;
    const Info info(effort());
    report_condition(site_, condition);
    return false;
  }

  template <Number T>
  [[nodiscard]] bool again(T condition) {
    return again(Operand<bool>{static_cast<bool>(condition)});
  }

  /// Apart from again(), so that the condition's temporaries, such as a lock, are gone.
  void pause();
  [[nodiscard]] bool passed() const { return passed_; }

 private:
  void begin(double seconds);
  [[nodiscard]] std::string effort() const;

  const char* site_;
  double patience_ = 0;
  double deadline_ = 0;
  std::size_t tries_ = 1;
  bool last_try_ = false;
  bool told_to_stop_ = false;
  bool passed_ = false;
};

}  // namespace argosy::detail
