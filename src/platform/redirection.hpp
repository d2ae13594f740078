// Redirects the standard output and error of this process into pipes, so that the output of tests can be captured.
// linux/redirection.cpp explains the mechanism.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <array>
#include <memory>
#include <string_view>

#include "platform/standard_streams.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {

/// Collects all that is written to the standard output and error, except for the reports of sanitizers and the text
/// passed to platform::write(). Some thread must keep calling drain(), or writers block when a pipe is full. A process
/// may have only one at a time.
class Redirection {
 public:
  /// Redirects both streams. A worker's streams are pipes from its start, so in a worker this only takes over reading.
  Redirection();
  Redirection(const Redirection&) = delete;
  Redirection& operator=(const Redirection&) = delete;
  /// Calls restore().
  ~Redirection();

  /// Returns whether output is being collected. It is false after restore(), and if the system refused to redirect.
  [[nodiscard]] bool active() const { return active_; }
  /// Points the streams back to where they went before. Output that is already in the pipes can still be drained.
  void restore();

  /// Returns a Watch for each stream, which is ready when there is output to drain. If the redirection is not active,
  /// the watches are never ready.
  [[nodiscard]] std::array<Watch, 2> watches() const;
  /// Blocks until there is output to drain, and returns true. Once interrupt() has been called, returns false instead.
  bool wait();
  /// Makes the current call of wait() and all later ones return false. Any thread may call it.
  void interrupt();
  /// Passes all output that was written before the call to `take`, in pieces. Does not block. Calls must not overlap.
  void drain(FunctionRef<void(Stream, std::string_view)> take);

 private:
  struct State;
  std::unique_ptr<State> state_;
  bool active_ = false;
};

}  // namespace argosy::detail::platform
