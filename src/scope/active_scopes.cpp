#include "scope/active_scopes.hpp"

namespace argosy::detail {

constinit thread_local ScopeRecorder* running_here = nullptr;
constinit thread_local ScopeHandle* bound_here = nullptr;
constinit thread_local bool is_calling_reporter = false;

ScopeHandle* ScopeHandle::retain(ScopeHandle* handle) {
  if (handle != nullptr) ++handle->references;
  return handle;
}

void ScopeHandle::release(ScopeHandle* handle) {
  if (handle == nullptr || --handle->references > 0) return;
  release(handle->maker);
  delete handle;
}

ActiveScopes& ActiveScopes::get() {
  static auto* const scopes = new ActiveScopes;
  return *scopes;
}

KeptOutput* ActiveScopes::output_of(ScopeRecorder* recorder) const {
  if (recorder == nullptr) return nullptr;
  const bool prints_for_the_run = recorder->role() != ScopeRecorder::Role::lifecycle && run != nullptr;
  return &(prints_for_the_run ? run : recorder)->output_;
}

void ActiveScopes::running_has_changed() {
  sole.store(only_running(), std::memory_order_relaxed);
  if (capture != nullptr) capture->set_running(running.size(), output_of(only_running()));
}

ScopeHandle* this_threads_handle() {
  if (ScopeHandle* binding = this_threads_binding()) return binding;
  return running_here != nullptr ? running_here->handle() : nullptr;
}

}  // namespace argosy::detail
