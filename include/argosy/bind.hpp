/// @file
/// Ties a function to the current test, so that checks on other threads are reported for that test.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/traits.hpp>

namespace argosy {
namespace detail {

struct ScopeHandle;

/// A counted reference to the scope that was current when the binding was made. The binding may outlive that scope.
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

  ScopeHandle* scope_;
};

/// Binds the calling thread to the scope of a Binding until this object is destroyed.
class ARGOSY_DETAIL_API BoundCall {
 public:
  explicit BoundCall(const Binding& binding);
  BoundCall(const BoundCall&) = delete;
  BoundCall& operator=(const BoundCall&) = delete;
  BoundCall(BoundCall&&) = delete;
  BoundCall& operator=(BoundCall&&) = delete;
  ~BoundCall();

  /// Records the current exception as a failure of the bound scope. Call it inside a catch block. If the caller already
  /// worked for the same scope, the exception is rethrown instead, so that a failed REQUIRE ends the caller too.
  void absorb_exception() const;

 private:
  // This is a copy and not a reference, because a function may destroy its own last copy while it runs.
  Binding binding_;
  ScopeHandle* outer_;
  bool nested_;
};

/// The function object that argosy::bind returns.
template <class Function>
class Bound {
 public:
  explicit Bound(Function function) : function_(std::move(function)) {}

  template <class... Parameters>
  auto operator()(Parameters&&... parameters) const
      -> decltype(std::declval<Function&>()(std::declval<Parameters>()...)) {
    using Result = decltype(function_(std::forward<Parameters>(parameters)...));
    const BoundCall call(binding_);
    try {
      return function_(std::forward<Parameters>(parameters)...);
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

/// Ties a function to the current test, whichever thread calls the function later.
/// @code
/// std::jthread reader(argosy::bind([&] { REQUIRE(queue.pop() == 42); }));
/// @endcode
/// Failed checks, output and crashes inside the function then belong to that test. In a hook outside any test, the
/// function is tied to the argument or the class of that hook. A failure that happens after the scope has ended fails
/// the run, and no retry forgives it.
///
/// A failed `REQUIRE` or an exception ends the call and fails the test. The call then returns a default-constructed
/// result. If the result type has no default constructor, the exception is passed on to the caller.
/// @param function Any callable object. It is copied or moved into the result.
/// @return A callable object with the same parameters and result as `function`. Several threads may call it
///   concurrently if `function` allows that.
/// @ingroup checks
template <class Function>
[[nodiscard]] detail::Bound<std::decay_t<Function>> bind(Function&& function) {
  return detail::Bound<std::decay_t<Function>>(std::forward<Function>(function));
}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
