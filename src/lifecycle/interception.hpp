// Calls the interceptors around one phase.
#pragma once

#include <argosy/interceptor.hpp>

#include <memory>
#include <vector>

#include "lifecycle/parameters.hpp"
#include "scope/scope_recorder.hpp"

namespace argosy::detail {

using OwnedInterceptors = std::vector<std::unique_ptr<Interceptor>>;

struct PhaseState {
  Step step;
  const Subject* subject;
  const StepContexts* contexts;
  Findings* findings;
};

/// Runs a piece of the user's code, and adds what it fails with to the phase's findings.
using Guard = FunctionRef<void(FunctionRef<void()>)>;

/// Runs `work` between the calls, unless one before it keeps it from running.
void intercept(PhaseState phase, Guard guard, FunctionRef<void()> work);

/// Takes back all failures but those that may be another test's.
void forgive(Findings& findings);

}  // namespace argosy::detail
