// Fills the parameters of hooks and tests by their types.
#pragma once

#include <argosy/locks.hpp>

#include <array>
#include <vector>

#include "registry/definitions.hpp"

namespace argosy::detail {

/// One of the classes around a nested class that is running.
struct OuterClass {
  /// The class's test object. It is null if no step in the nested class can need it.
  void* object;
  /// The class that is directly nested in this one.
  const NestedClass* inner;
  /// The context that the class has for the argument.
  ArgumentContext* context;
};

/// What a step can use. The contexts of scopes that are narrower than the step's own are null.
struct StepContexts {
  EngineContext* engine = nullptr;
  ClassContext* test_class = nullptr;
  ArgumentContext* argument = nullptr;
  TestContext* test = nullptr;
  /// The argument, if the class has a supplier. A lock provider gets its value before the argument has a context.
  const SuppliedArgument* supplied = nullptr;
  LockRequest* request = nullptr;
  std::span<Interceptor* const> interceptors{};
  /// True if a set-up step did not pass, which may explain why a value is missing.
  bool set_up_incomplete = false;
  /// The time limit of each step, or 0 for none.
  std::chrono::nanoseconds limit{};
  /// In a nested class, the classes around it, with the outermost first. `argument` is then the nested class's own
  /// context.
  std::span<const OuterClass> outer_classes{};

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
  /// `row` is null except for the body of a test that has rows. Throws an Error if a parameter cannot be filled.
  MemberCall(const Member& member, const StepContexts& contexts, const SuppliedArgument* row = nullptr);

  /// Calls the member on the test object, or a hook of an outer class on that class's object. A supplier stores its
  /// arguments in `result`.
  void invoke(void* object, Arguments* result = nullptr) const;

 private:
  const Member* member_;
  std::span<const OuterClass> outer_classes_;
  // Most members have few parameters, and then need no allocation.
  std::array<void*, 4> few_values_{};
  std::vector<void*> many_values_;
};

}  // namespace argosy::detail
