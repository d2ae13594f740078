// A process that this one starts, and that cannot outlive it.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "platform/descriptors.hpp"
#include "platform/wakeup.hpp"

namespace argosy::detail::platform {

struct ExitStatus {
  /// `unknown` where other code has waited for the process first.
  enum class Kind : unsigned char { exited, killed, unknown };

  Kind kind = Kind::unknown;
  /// The exit code or the signal.
  int number = 0;

  /// From what waitpid gives.
  static ExitStatus of(int wait_status);

  [[nodiscard]] bool is_success() const { return kind == Kind::exited && number == 0; }
  /// "exited with code 3", "was killed by SIGKILL".
  [[nodiscard]] std::string text() const;
};

struct Launch {
  /// A path.
  std::string program;
  /// From the program's name on.
  std::vector<std::string> words;
  /// Each as NAME=value.
  std::vector<std::string> environment;
  /// Empty for the present one.
  std::string directory{};
  /// What becomes its standard input, output and error. A negative one is inherited.
  std::array<int, 3> streams{-1, -1, -1};
  /// The only other descriptors that it gets, under their numbers.
  std::vector<int> passed{};
  /// It starts with Ctrl-C and SIGTERM blocked.
  bool holds_interrupts = false;
  bool outlives_parent = false;
  bool leaves_group = false;
};

/// As exec takes them.
std::vector<char*> pointers_to(const std::vector<std::string>& texts);

/// The path of a program, by the PATH unless the name has a slash. Throws an Error where there is none.
std::string find_program(const std::string& name);

/// Unless it outlives its parent, the kernel kills it when the thread that started it ends. So it must be destroyed on
/// that thread.
class Subprocess {
 public:
  /// Throws an Error where it cannot be started.
  explicit Subprocess(const Launch& launch);
  Subprocess(const Subprocess&) = delete;
  Subprocess& operator=(const Subprocess&) = delete;
  /// Kills it, and waits for it.
  ~Subprocess();

  /// Empty where it still runs after that time.
  std::optional<ExitStatus> wait(std::chrono::milliseconds longest = {});
  void kill();
  [[nodiscard]] bool is_debugged() const { return platform::is_debugged(id_); }
  /// Ready once it has ended. An old kernel has none, and then waits must be no longer than poll_time().
  [[nodiscard]] Watch watch() const { return {handle_.get()}; }
  [[nodiscard]] std::optional<std::chrono::milliseconds> poll_time() const;

 private:
  void reap(int options);

  pid_t id_ = 0;
  Descriptor handle_;
  std::optional<ExitStatus> status_;
};

/// For a process that is about to end: kills each Subprocess that must not outlive it, and waits for those. Whoever
/// uses one afterwards is parked.
void kill_all_children();

}  // namespace argosy::detail::platform
