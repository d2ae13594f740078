// Implements argosy::bind. BoundCall::absorb_exception is in check/exceptions.cpp, which knows how to describe one.
#include <argosy/bind.hpp>

#include <utility>

#include "platform/crash.hpp"
#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

bool this_thread_works_for(const ScopeHandle* handle) {
  if (handle == &ActiveScopes::get().no_scope) return running_here != nullptr;
  if (handle == bound_here) return true;
  const ScopeRecorder* recorder = handle->current();
  return recorder != nullptr && recorder == this_threads_recorder();
}

}  // namespace

Binding::Binding() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  ScopeHandle* handle = this_threads_handle();
  scope_ = ScopeHandle::retain(handle != nullptr ? handle : &scopes.no_scope);
}

Binding::Binding(const Binding& other) noexcept : scope_(ScopeHandle::retain(other.scope_)) {}

Binding::Binding(Binding&& other) noexcept : scope_(ScopeHandle::retain(other.scope_)) {}

Binding& Binding::operator=(const Binding& other) noexcept {
  if (this != &other) ScopeHandle::release(std::exchange(scope_, ScopeHandle::retain(other.scope_)));
  return *this;
}

Binding& Binding::operator=(Binding&& other) noexcept {
  std::swap(scope_, other.scope_);
  return *this;
}

Binding::~Binding() { ScopeHandle::release(scope_); }

BoundCall::BoundCall(const Binding& binding)
    : binding_(binding), outer_(bound_here), nested_(this_thread_works_for(binding.scope_)) {
  bound_here = binding_.scope_;
  platform::give_thread_a_signal_stack();
}

BoundCall::~BoundCall() { bound_here = outer_; }

}  // namespace argosy::detail
