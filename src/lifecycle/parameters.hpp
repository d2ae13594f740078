// Fills the parameters of hooks and tests by their types.
#pragma once

#include <argosy/locks.hpp>

#include <array>
#include <vector>

#include "registry/definitions.hpp"

namespace argosy::detail {

/// What a step has within contexts. Narrower scopes than its own are null.
struct StepContexts {
  EngineContext* engine = nullptr;
  ClassContext* test_class = nullptr;
  ArgumentContext* argument = nullptr;
  TestContext* test = nullptr;
  /// Set for an argument that has one, also before its context exists.
  const Box* payload = nullptr;
  LockRequest* request = nullptr;
  std::span<Interceptor* const> interceptors{};
  /// Whether a set-up step that it relies on did not pass, which would explain a missing value.
  bool set_up_incomplete = false;
  /// On each step. 0 for none.
  std::chrono::nanoseconds limit{};

  [[nodiscard]] const Context* own_context() const {
    if (test != nullptr) return test;
    if (argument != nullptr) return argument;
    if (test_class != nullptr) return test_class;
    return engine;
  }
};

/// A member with a value for each parameter.
class Filled {
 public:
  /// Throws an Error where a parameter cannot be filled.
  Filled(const Member& member, const StepContexts& contexts);

  void call(void* object, Arguments* result = nullptr) const;

 private:
  const Member* member_;
  // The usual few need no allocation.
  std::array<void*, 4> few_{};
  std::vector<void*> many_;
};

}  // namespace argosy::detail
