#include <argosy/bind.hpp>

#include <utility>

#include "check/books.hpp"
#include "check/exceptions.hpp"
#include "platform/death.hpp"

namespace argosy::detail {
namespace {

Owner* current_owner(Books& books) {
  if (bound_here != nullptr && bound_here != &books.nobody) return bound_here;
  if (running_here == nullptr) return &books.nobody;
  Owner*& owner = Books::owner_of(*running_here);
  if (owner == nullptr) owner = new Owner{running_here, id_of(Books::subject_of(*running_here))};
  return owner;
}

bool is_current(const Owner* owner) {
  if (owner == &Books::get().nobody) return running_here != nullptr;
  return bound_here != nullptr ? bound_here == owner
                               : running_here != nullptr && Books::owner_of(*running_here) == owner;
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
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  owner_ = Owner::retain(current_owner(books));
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
