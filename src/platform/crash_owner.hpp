// Says for whom the crashing thread was working.
#pragma once

#include <array>
#include <cstdint>

namespace argosy::detail::platform {

/// Holds only plain bytes, so that a signal handler can fill it in and write it to the parent process.
struct CrashOwner {
  /// What the crashing thread was doing.
  enum class Kind : unsigned char {
    /// Nothing is known about the thread: the process left no crash report, or the signal was sent to the whole
    /// process.
    unknown,
    /// The thread was not bound to any scope.
    unbound_thread,
    /// The thread was running a step, or was bound to a scope whose step was running.
    running_step,
    /// The thread belongs to a step that has already been reported as stuck.
    stuck_step,
    /// The thread was bound to a class or an argument that was between two of its hooks.
    idle_scope,
    /// The thread was bound to a scope that has ended, or to a shared fixture.
    run,
    /// The thread was inside a user's reporter, so it holds the event bus.
    reporter
  };

  /// The kind of owner, which decides the meaning of the other members.
  Kind kind = Kind::unknown;
  /// The key of the thread's scope, or 0.
  std::uint64_t scope = 0;
  /// For an idle scope, the Step under which its failures are reported.
  unsigned char step = 0;
  /// For a bound thread, the id or the description of what it is bound to, as a C string.
  std::array<char, 1024> name{};
};

}  // namespace argosy::detail::platform
