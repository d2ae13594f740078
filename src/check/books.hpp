// The state behind all ledgers: which scopes run, and which of them each thread belongs to.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "capture/capture.hpp"
#include "check/ledger.hpp"

namespace argosy::detail {

/// What bound functions hold on to, since a ledger ends with its scope.
struct Owner {
  std::atomic<Ledger*> ledger = nullptr;
  std::string id;
  std::atomic<std::size_t> references = 1;

  static Owner* retain(Owner* owner);
  static void release(Owner* owner);
};

extern constinit thread_local Ledger* running_here;
extern constinit thread_local Owner* bound_here;

struct Books {
  /// Never destroyed: a detached thread may fail while the process exits.
  static Books& get();

  /// Guards the rest, and the inside of every ledger.
  std::mutex mutex;
  std::vector<Ledger*> running;
  Ledger* run = nullptr;
  Capture* capture = nullptr;
  Witness* witness = nullptr;
  /// only_running(), for a signal handler.
  std::atomic<Ledger*> sole = nullptr;
  // Stand for the run, and for no known scope, in a binding.
  Owner the_run;
  Owner nobody;

  /// Null where this thread has none, or its scope has ended.
  [[nodiscard]] Ledger* own_ledger() const {
    if (bound_here == &the_run) return run;
    return bound_here == nullptr || bound_here == &nobody ? running_here : bound_here->ledger.load();
  }

  [[nodiscard]] Ledger* only_running() const { return running.size() == 1 ? running.front() : nullptr; }

  // Ways into a ledger.
  static const Subject& subject_of(const Ledger& ledger) { return *ledger.subject_; }
  static const std::vector<Failure>& settled_of(const Ledger& ledger) { return ledger.settled_; }
  static std::vector<Failure> unsettled_of(const Ledger& ledger);
  static Owner*& owner_of(Ledger& ledger) { return ledger.owner_; }
  static KeptOutput* output_of(Ledger* ledger) { return ledger != nullptr ? &ledger->output_ : nullptr; }
  static void add(Ledger& ledger, Failure failure);
  static void add_skip(Ledger& ledger, std::string reason);
};

}  // namespace argosy::detail
