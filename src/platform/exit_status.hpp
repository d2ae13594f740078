// Describes how a child process ended.
#pragma once

#include <string>

namespace argosy::detail::platform {

/// How a child process ended.
struct ExitStatus {
  /// The kind is `unknown` if the status was lost, for example because a test waited for the process first.
  enum class Kind : unsigned char { exited, killed, unknown };

  /// Whether the process exited or was killed by a signal.
  Kind kind = Kind::unknown;
  /// The exit code, or the number of the signal.
  int number = 0;

  /// Returns whether the process exited with code 0.
  [[nodiscard]] bool is_success() const { return kind == Kind::exited && number == 0; }
  /// Returns words to follow the name of the process: "exited with code 3", "was killed by SIGKILL" or "ended".
  [[nodiscard]] std::string text() const;

  bool operator==(const ExitStatus&) const = default;
};

}  // namespace argosy::detail::platform
