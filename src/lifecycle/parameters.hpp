// Fills the parameters of hooks and tests by their types.
#pragma once

#include <argosy/locks.hpp>

#include <array>
#include <vector>

#include "registry/definitions.hpp"

namespace argosy::detail {

/// What a step can use. The contexts of scopes that are narrower than the step's own are null.
struct StepContexts {
  EngineContext* engine = nullptr;
  ClassContext* test_class = nullptr;
  ArgumentContext* argument = nullptr;
  TestContext* test = nullptr;
  /// The argument's value, if the class has a supplier. A lock provider gets it before the argument has a context.
  const Box* payload = nullptr;
  LockRequest* request = nullptr;
  std::span<Interceptor* const> interceptors{};
  /// True if a set-up step did not pass, which may explain why a value is missing.
  bool set_up_incomplete = false;
  /// The time limit of each step, or 0 for none.
  std::chrono::nanoseconds limit{};

  [[nodiscard]] const Context* own_context() const {
    if (test != nullptr) return test;
    if (argument != nullptr) return argument;
    if (test_class != nullptr) return test_class;
    return engine;
  }
};

/// A call of a hook or a test, with a value found for each parameter.
class MemberCall {
 public:
  /// Throws an Error if a parameter cannot be filled.
  MemberCall(const Member& member, const StepContexts& contexts);

  /// Calls the member on the test object. A supplier stores its arguments in `result`.
  void invoke(void* object, Arguments* result = nullptr) const;

 private:
  const Member* member_;
  // Most members have few parameters, and then need no allocation.
  std::array<void*, 4> few_values_{};
  std::vector<void*> many_values_;
};

}  // namespace argosy::detail
