#include "scope/current_test.hpp"

#include "scope/active_scopes.hpp"

namespace argosy::detail {

void with_current_test(FunctionRef<void(const TestContext*)> use) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  const ScopeRecorder* recorder = this_threads_recorder();
  use(recorder == nullptr ? nullptr : recorder->activity.test);
}

}  // namespace argosy::detail
