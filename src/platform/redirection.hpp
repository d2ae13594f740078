// Leads the process's standard output and error into pipes.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <memory>
#include <string_view>

#include "platform/process.hpp"

namespace argosy::detail::platform {

/// One at a time. Some thread must keep draining it, or writers block. A sanitizer's reports go past it.
class Redirection {
 public:
  /// `last_words` is called, perhaps in a signal handler, where the process dies meanwhile.
  explicit Redirection(void (*last_words)());
  Redirection(const Redirection&) = delete;
  Redirection& operator=(const Redirection&) = delete;
  ~Redirection();

  /// False where the system refused, and nothing was redirected.
  [[nodiscard]] bool active() const;
  /// Leads the streams back. What is in the pipes can still be drained.
  void restore();

  /// Returns true once there is something to drain, and false after interrupt().
  bool wait();
  void interrupt();
  /// Gives what was written before the call, and does not block. Safe in a signal handler.
  void drain(FunctionRef<void(Stream, std::string_view)> take);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace argosy::detail::platform
