// Code that runs around every phase of the lifecycle.
#pragma once

#include <argosy/context.hpp>
#include <argosy/detail/extension.hpp>
#include <argosy/events.hpp>

#include <span>
#include <string_view>

namespace argosy {
namespace detail {
struct PhaseState;
}

/// One phase, as an interceptor sees it. Valid during the call, on the calling thread.
class ARGOSY_DETAIL_API Phase {
 public:
  explicit Phase(detail::PhaseState& state) : state_(&state) {}

  /// Which phase it is.
  [[nodiscard]] Step step() const;
  /// Whose phase it is.
  [[nodiscard]] const Subject& subject() const;

  /// The run's context.
  [[nodiscard]] EngineContext& engine_context() const;
  /// Null in the engine's phases.
  [[nodiscard]] ClassContext* class_context() const;
  /// Null outside an argument.
  [[nodiscard]] ArgumentContext* argument_context() const;
  /// Null outside a test.
  [[nodiscard]] TestContext* test_context() const;

  /// The outcome so far.
  [[nodiscard]] Status status() const;
  /// The failures so far.
  [[nodiscard]] std::span<const Failure> failures() const;

  /// As SKIP in the step; before it, the step does not run. Throws an Error for a teardown, which always runs.
  void skip(std::string_view reason);
  /// As a failed check in the step; before it, only a teardown still runs.
  void fail(std::string_view message);
  /// Takes back the failures so far. Throws an Error where a constructor or a supplier failed, since nothing can go on
  /// without their results.
  void forgive();

 private:
  detail::PhaseState* state_;
};

/// One object serves all that it applies to, so parallel steps call it at once. What it throws fails the step.
class ARGOSY_DETAIL_API Interceptor {
 public:
  virtual ~Interceptor() = default;

  /// For a global one: asked once for each class. The engine's phases always apply.
  [[nodiscard]] virtual bool applies_to(const ClassContext& /*test_class*/) const { return true; }
  /// Global ones are called first, in the order of their files and lines, and then the class's own.
  virtual void before(Phase& /*phase*/) {}
  /// Called in reverse order, for each one whose before() was called.
  virtual void after(Phase& /*phase*/) {}
};

}  // namespace argosy

/// At namespace scope: adds an interceptor to the whole program. It is built when a run starts.
#define ARGOSY_REGISTER_INTERCEPTOR(...)                                                                 \
  ARGOSY_DETAIL_EXTENSION(                                                                               \
      ::argosy::detail::declare_interceptor(argosy_declaration, typeid(__VA_ARGS__), __FILE__, __LINE__, \
                                            &::argosy::detail::make_interceptor<__VA_ARGS__>),           \
      __VA_ARGS__)

#ifndef ARGOSY_NO_SHORT_MACROS
#define REGISTER_INTERCEPTOR(...) ARGOSY_REGISTER_INTERCEPTOR(__VA_ARGS__)
#endif
