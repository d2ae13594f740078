// The state of the loop that CHECK_EVENTUALLY expands to.
#pragma once

#include <argosy/detail/check.hpp>
#include <argosy/detail/message.hpp>

namespace argosy::detail {

class ARGOSY_DETAIL_API EventuallyCheck {
 public:
  template <class D>
  EventuallyCheck(const char* site, const D& timeout) : site_(site) {
    static_assert(Duration<D>, "CHECK_EVENTUALLY takes a std::chrono duration first, such as 2s");
    if constexpr (Duration<D>) begin(detail::seconds_in(timeout));
  }

  /// Takes one result of the condition, and returns whether to evaluate it again. Records a failure if the last allowed
  /// try failed.
  template <Object T>
  [[nodiscard]] bool needs_another_try(T&& condition) {
    if constexpr (operands::is_deferred_operand<T>) {
      return condition.with_truth([&](typename T::Evaluated evaluated) { return needs_another_try(evaluated); });
    } else {
      passed_ = static_cast<bool>(condition);
      if (passed_) return false;
      if (!last_try_) return true;
      const Info info(describe_tries());
      detail::report_condition(site_, condition);
      return false;
    }
  }

  template <NoObject T>
  [[nodiscard]] bool needs_another_try(T condition) {
    return needs_another_try(operands::SingleOperand<bool>{{static_cast<bool>(condition)}});
  }

  /// Sleeps before the next try. This is separate from needs_another_try(), so that the temporaries of the condition,
  /// such as a lock, are destroyed before the thread sleeps.
  void pause();
  [[nodiscard]] bool passed() const { return passed_; }

 private:
  void begin(double seconds);
  [[nodiscard]] std::string describe_tries() const;

  const char* site_;
  double timeout_ = 0;
  double deadline_ = 0;
  std::size_t tries_ = 1;
  bool last_try_ = false;
  bool told_to_stop_ = false;
  bool passed_ = false;
};

}  // namespace argosy::detail
