/// @file
/// Interceptors, which run code before and after every step.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/context.hpp>
#include <argosy/detail/extension.hpp>
#include <argosy/events.hpp>

#include <span>
#include <string_view>

namespace argosy {
namespace detail {
struct PhaseState;
}

/// @addtogroup interceptors
/// @{

/// One step, as an interceptor sees it. The object is valid only during the call, and only on the calling thread.
class ARGOSY_DETAIL_API Phase {
 public:
  /// Only Argosy constructs this class.
  explicit Phase(detail::PhaseState& state) : state_(&state) {}

  /// Returns which step this is.
  [[nodiscard]] Step step() const;
  /// Returns the run, class, argument or test that the step belongs to.
  [[nodiscard]] const Subject& subject() const;

  /// Returns the context of the run.
  [[nodiscard]] EngineContext& engine_context() const;
  /// Returns the context of the class, or null in Step::engine_start and Step::engine_end.
  [[nodiscard]] ClassContext* class_context() const;
  /// Returns the context of the argument, or null if the step is outside any argument.
  [[nodiscard]] ArgumentContext* argument_context() const;
  /// Returns the context of the test, or null if the step is outside any test.
  [[nodiscard]] TestContext* test_context() const;

  /// Returns the status that the step has so far.
  [[nodiscard]] Status status() const;
  /// Returns the failures that the step has so far.
  [[nodiscard]] std::span<const Failure> failures() const;

  /// Skips the step, as `SKIP` inside it would.
  ///
  /// In Interceptor::before(), this keeps the step from running. In Interceptor::after(), a step that passed then
  /// counts as skipped.
  /// @throws Error if the step is a teardown, which always runs.
  void skip(std::string_view reason);

  /// Fails the step, as a failed check inside it would.
  ///
  /// In Interceptor::before(), this also keeps the step from running, unless the step is a teardown.
  void fail(std::string_view message);

  /// Removes the failures that the step has so far, except those that are Failure::unforgivable.
  ///
  /// A step that never ran because of those failures then counts as skipped.
  /// @throws Error if a constructor or an argument supplier has failed, because the class cannot run without their
  ///   results.
  void forgive();

 private:
  detail::PhaseState* state_;
};

/// The base class of interceptors, which are called before and after every step.
/// @code
/// struct NeedsGpu : argosy::Interceptor {
///   void before(argosy::Phase& phase) override {
///     if (phase.step() == argosy::Step::prepare && !has_gpu()) phase.skip("this machine has no GPU");
///   }
/// };
/// @endcode
/// Add an interceptor to one class with the option `.intercept<NeedsGpu>()`, or to the whole program with
/// #ARGOSY_REGISTER_INTERCEPTOR. It is called for a step even if the class has no hook for that step.
///
/// Concurrent steps call the same object concurrently, so keep the state of a test in the map of that test. A failed
/// check or an exception in an interceptor fails the step.
class ARGOSY_DETAIL_API Interceptor {
 public:
  virtual ~Interceptor() = default;

  /// Returns whether a global interceptor applies to a class. It is called once for each class.
  ///
  /// A global interceptor always applies to Step::engine_start and Step::engine_end.
  [[nodiscard]] virtual bool applies_to(const ClassContext& /*test_class*/) const { return true; }

  /// Is called before each step. Global interceptors are called first, sorted by the file and line of their
  /// registration, and then those of the class.
  virtual void before(Phase& /*phase*/) {}
  /// Is called after each step for which before() was called. Interceptors are called in the reverse order of before().
  virtual void after(Phase& /*phase*/) {}
};

/// @}

}  // namespace argosy

/// Adds an interceptor to the whole program. Write it at namespace scope.
///
/// The parameter is a default-constructible class that derives publicly from argosy::Interceptor. Each process
/// constructs one object of it when the run starts.
/// @ingroup interceptors
#define ARGOSY_REGISTER_INTERCEPTOR(...)                                                                 \
  ARGOSY_DETAIL_EXTENSION(                                                                               \
      ::argosy::detail::declare_interceptor(argosy_declaration, typeid(__VA_ARGS__), __FILE__, __LINE__, \
                                            &::argosy::detail::make_interceptor<__VA_ARGS__>),           \
      __VA_ARGS__)

#ifndef ARGOSY_NO_SHORT_MACROS

/// The short name of #ARGOSY_REGISTER_INTERCEPTOR.
/// @ingroup short_macros
#define REGISTER_INTERCEPTOR(...) ARGOSY_REGISTER_INTERCEPTOR(__VA_ARGS__)
#endif

#include <argosy/detail/end_header.hpp>
