// A non-owning reference to a callable object. It stands in for std::function, because <functional> is slow to compile.
#pragma once

#include <argosy/detail/traits.hpp>

namespace argosy::detail {

template <class Signature>
class FunctionRef;

/// A FunctionRef must not outlive the callable object that it was made from.
template <class Result, class... Parameters>
class FunctionRef<Result(Parameters...)> {
 public:
  template <class F>
    requires(!std::is_same_v<F, FunctionRef>)
  ARGOSY_DETAIL_INLINE FunctionRef(const F& function) : function_(address_of(function)), call_(&call<F>) {}

  Result operator()(Parameters... parameters) const {
    return call_(function_, static_cast<Parameters&&>(parameters)...);
  }

 private:
  template <class F>
  static Result call(const void* function, Parameters... parameters) {
    return (*static_cast<const F*>(function))(static_cast<Parameters&&>(parameters)...);
  }

  const void* function_;
  Result (*call_)(const void*, Parameters...);
};

}  // namespace argosy::detail
