// Calls the interceptors around one step.
#pragma once

#include <argosy/detail/function_ref.hpp>
#include <argosy/interceptor.hpp>

#include <memory>
#include <vector>

#include "lifecycle/parameters.hpp"
#include "results/outcome.hpp"

namespace argosy::detail {

using OwnedInterceptors = std::vector<std::unique_ptr<Interceptor>>;

/// What the public Phase object points to.
struct PhaseState {
  Step step;
  const Subject* subject;
  const StepContexts* contexts;
  Outcome* outcome;
};

/// Calls a piece of the user's code, and adds its failures to the step's outcome.
using CallUserCode = FunctionRef<void(FunctionRef<void()>)>;

/// Calls each interceptor's before(), then `work`, and then each after() in reverse order. If a before() fails or skips
/// a step that is not a teardown, the later interceptors and `work` are not called.
void intercept(PhaseState phase, CallUserCode call, FunctionRef<void()> work);

}  // namespace argosy::detail
