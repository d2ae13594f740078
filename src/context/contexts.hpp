// The data that the public context classes point to.
#pragma once

#include <argosy/context.hpp>

#include <string>
#include <vector>

#include "context/agreed_values.hpp"
#include "context/failure_notes.hpp"
#include "context/fixture_cache.hpp"
#include "context/resource_pools.hpp"
#include "events/events.hpp"

namespace argosy::detail {

/// What all contexts of one process share.
struct EngineServices {
  Config config;
  FixtureCache fixtures;
  std::size_t worker_number;
  FailureNotes failure_notes{};
};

/// Is told of each call that is deferred to the end of a scope, on the thread that defers it.
class DeferObserver {
 public:
  /// `is_fixture` says that the call comes from defer_end_of_fixture().
  virtual void on_deferred_call(bool is_fixture) = 0;

 protected:
  ~DeferObserver() = default;
};

/// Makes `recorder` that of the context's scope, unless the context already has one.
void set_first_recorder(const Context& context, const ScopeRecorder& recorder);

/// Defers the call `call(function.get())`, and tells the context's observer.
void defer_observed(const Context& context, Box function, void (*call)(void*), bool is_fixture);

/// Like Context::defer(), for one of Argosy's own fixtures, which leave nothing behind even if the call is never made.
template <class Function>
void defer_end_of_fixture(const Context& context, Function function) {
  defer_observed(
      context, Box::make<Function>(std::move(function)), [](void* callable) { (*static_cast<Function*>(callable))(); },
      true);
}

/// Sets the observer of a context, or removes it if `observer` is null. A new observer is also told if calls have
/// already been deferred.
void set_defer_observer(const Context& context, DeferObserver* observer);

/// Says which members of pools the context's scope holds, including those of the scopes around it. If `members` is
/// empty, the context keeps those of its parent. Call this before any step or inner scope uses the context. `members`
/// must outlive the context.
void set_members(Context& context, const HeldMembers& members);

/// Makes `context` that of a nested class: it sees the map and the members of pools of `outer`, which must outlive it.
void nest_context(ArgumentContext& context, ArgumentContext& outer);

/// Makes the Config of all contexts tell `usage` of each key that is read, provided that -D or an environment variable
/// has set some key.
void track_keys(EngineContext& context, KeyUsage& usage);

struct ClassFacts {
  const std::string* name;
  const std::vector<std::string>* tags;
  std::size_t argument_parallelism;
  std::size_t test_parallelism;
};

struct TestFacts {
  const std::string* name;
  const std::vector<std::string>* tags;
  const Subject* subject;
  std::size_t attempt;
  /// It is null if the class has no reference argument.
  AgreedValues* agreed_values = nullptr;
  /// True if the attempt is meant to end its process.
  bool is_death_test = false;
  /// It is null if the test has no rows.
  const SuppliedArgument* row = nullptr;
};

}  // namespace argosy::detail
