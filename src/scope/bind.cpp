#include <argosy/bind.hpp>

#include <utility>

#include "check/exceptions.hpp"
#include "platform/crash.hpp"
#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

Owner* current_owner(ActiveScopes& scopes) {
  if (bound_here != nullptr && bound_here != &scopes.nobody) return bound_here;
  if (running_here == nullptr) return &scopes.nobody;
  Owner*& owner = ActiveScopes::owner_of(*running_here);
  if (owner == nullptr) owner = new Owner{running_here, id_of(ActiveScopes::subject_of(*running_here))};
  return owner;
}

bool is_current(const Owner* owner) {
  if (owner == &ActiveScopes::get().nobody) return running_here != nullptr;
  return bound_here != nullptr ? bound_here == owner
                               : running_here != nullptr && ActiveScopes::owner_of(*running_here) == owner;
}

}  // namespace

Owner* Owner::retain(Owner* owner) {
  if (owner != nullptr) ++owner->references;
  return owner;
}

void Owner::release(Owner* owner) {
  if (owner != nullptr && --owner->references == 0) delete owner;
}

Binding::Binding() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  owner_ = Owner::retain(current_owner(scopes));
}

Binding::Binding(const Binding& other) noexcept : owner_(Owner::retain(other.owner_)) {}

Binding::Binding(Binding&& other) noexcept : owner_(Owner::retain(other.owner_)) {}

Binding& Binding::operator=(const Binding& other) noexcept {
  if (this != &other) Owner::release(std::exchange(owner_, Owner::retain(other.owner_)));
  return *this;
}

Binding& Binding::operator=(Binding&& other) noexcept {
  std::swap(owner_, other.owner_);
  return *this;
}

Binding::~Binding() { Owner::release(owner_); }

BoundCall::BoundCall(const Binding& binding)
    : binding_(binding), outer_(bound_here), nested_(is_current(binding.owner_)) {
  bound_here = binding_.owner_;
  platform::give_thread_a_signal_stack();
}

BoundCall::~BoundCall() { bound_here = outer_; }

void BoundCall::absorb_exception() const {
  if (nested_) throw;
  record_current_exception();
}

}  // namespace argosy::detail
