// Checks on threads of the user's.
#pragma once

#include <argosy/detail/traits.hpp>

namespace argosy {
namespace detail {

struct Owner;

/// A counted reference to the scope that was current when it was made. It may outlive that scope.
class ARGOSY_DETAIL_API Binding {
 public:
  Binding();
  Binding(const Binding& other) noexcept;
  Binding& operator=(const Binding& other) noexcept;
  Binding(Binding&& other) noexcept;
  Binding& operator=(Binding&& other) noexcept;
  ~Binding();

 private:
  friend class BoundCall;

  Owner* owner_;
};

/// Gives this thread's failures to a binding's scope while it lives.
class ARGOSY_DETAIL_API BoundCall {
 public:
  explicit BoundCall(const Binding& binding);
  BoundCall(const BoundCall&) = delete;
  BoundCall& operator=(const BoundCall&) = delete;
  BoundCall(BoundCall&&) = delete;
  BoundCall& operator=(BoundCall&&) = delete;
  ~BoundCall();

  /// In a catch block: records the exception, or rethrows it where the caller belongs to the same scope.
  void absorb_exception() const;

 private:
  // Its own reference, because a function may destroy its last copy while it runs.
  Binding binding_;
  Owner* outer_;
  bool nested_;
};

template <class Function>
class Bound {
 public:
  explicit Bound(Function function) : function_(static_cast<Function&&>(function)) {}

  template <class... Parameters>
  auto operator()(Parameters&&... parameters) const
      -> decltype(std::declval<Function&>()(std::declval<Parameters>()...)) {
    using Result = decltype(function_(static_cast<Parameters&&>(parameters)...));
    const BoundCall call(binding_);
    try {
      return function_(static_cast<Parameters&&>(parameters)...);
    } catch (...) {
      call.absorb_exception();
      if constexpr (std::is_void_v<Result> || std::is_default_constructible_v<Result>) {
        return Result();
      } else {
        throw;
      }
    }
  }

 private:
  Binding binding_;
  mutable Function function_;
};

}  // namespace detail

/// Ties a function to the current test, or in a hook to that hook's scope, on whichever thread it runs.
/// A failed REQUIRE or an exception ends the call and fails the test; the call then returns a default value, or throws
/// where the result has none. A failure after the test has ended fails the run.
template <class Function>
[[nodiscard]] detail::Bound<std::decay_t<Function>> bind(Function&& function) {
  return detail::Bound<std::decay_t<Function>>(static_cast<Function&&>(function));
}

}  // namespace argosy
