/// @file
/// Starts servers and other programs that are stopped when a scope ends.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/context.hpp>

#include <chrono>
#include <csignal>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace argosy {

class ChildProcess;

namespace detail {

/// What the member functions of Command have set.
struct CommandSettings {
  std::string program;
  std::vector<std::string> arguments;
  std::map<std::string, std::string> environment{};
  std::filesystem::path directory{};
  std::string user{};
  std::vector<std::function<bool()>> probes{};
  std::vector<std::uint16_t> ports{};
  std::vector<std::string> log_texts{};
  std::chrono::milliseconds patience = std::chrono::minutes(1);
  int stop_signal = SIGTERM;
  std::chrono::milliseconds stop_grace = std::chrono::seconds(10);
};

}  // namespace detail

/// @addtogroup fixtures
/// @{

/// Describes a program for start_process() or run_process(): how to start it, when it is ready, and how to stop it.
/// @code
/// argosy::start_process(context, argosy::Command("redis-server", {"--port", std::to_string(port)})
///                                    .directory(argosy::temporary_directory(context))
///                                    .ready_when_listening(port));
/// @endcode
/// No shell is involved, so the arguments need no quoting. The standard input of the program is empty, and its standard
/// output and standard error together form its log.
///
/// The `ready_when` functions each add a condition. The program is ready when all conditions hold, or immediately if
/// there are none.
class Command {
 public:
  /// Describes a call of `program` with `arguments`. A program name without a slash is looked up on the `PATH`.
  explicit Command(const std::filesystem::path& program, std::vector<std::string> arguments = {})
      : settings_{program.string(), std::move(arguments)} {}

  /// Sets an environment variable for the program, in addition to the variables that it inherits.
  Command& environment(const std::string& name, std::string value) {
    settings_.environment[name] = std::move(value);
    return *this;
  }
  /// Sets the working directory of the program.
  Command& directory(std::filesystem::path path) {
    settings_.directory = std::move(path);
    return *this;
  }

  /// Runs the program as the user `name` if the tests run as root, and has no effect otherwise.
  ///
  /// This is for programs that refuse to run as root. If the directory() was made by temporary_directory(), the user
  /// becomes its owner.
  Command& user_if_root(std::string name) {
    settings_.user = std::move(name);
    return *this;
  }

  /// Adds the condition that 127.0.0.1 accepts a TCP connection on `port`. start_process() throws an Error if something
  /// listens on that port before the program starts.
  Command& ready_when_listening(std::uint16_t port) {
    settings_.ports.push_back(port);
    return *this;
  }
  /// Adds the condition that the log of the program contains `text`.
  Command& ready_when_logged(std::string text) {
    settings_.log_texts.push_back(std::move(text));
    return *this;
  }

  /// Adds the condition that `probe` returns true. The probe is called repeatedly on the thread that starts the
  /// program. If it throws a `std::exception`, the program counts as not yet ready.
  Command& ready_when(std::function<bool()> probe) {
    settings_.probes.push_back(std::move(probe));
    return *this;
  }
  /// Sets how long the program may take to become ready or, with run_process(), to end. The default is one minute.
  Command& patience(std::chrono::milliseconds longest) {
    settings_.patience = longest;
    return *this;
  }

  /// Sets the signal that asks the program to end, and how long to wait before sending `SIGKILL`. The defaults are
  /// `SIGTERM` and ten seconds.
  Command& stop_with(int signal, std::chrono::milliseconds grace = std::chrono::seconds(10)) {
    settings_.stop_signal = signal;
    settings_.stop_grace = grace;
    return *this;
  }

 private:
  friend struct detail::Access;

  detail::CommandSettings settings_;
};

/// A program that start_process() has started. Any thread may use it until its scope ends.
class ARGOSY_DETAIL_API ChildProcess {
 public:
  virtual ~ChildProcess() = default;

  /// Returns the process id of the program.
  [[nodiscard]] virtual int pid() const = 0;

  /// Returns the exit code, or nothing while the program runs. If a signal ended the program, the code is 128 plus the
  /// number of the signal, as in a shell.
  [[nodiscard]] virtual std::optional<int> exit_code() const = 0;
  /// Returns everything that the program has written to its standard output and standard error so far.
  [[nodiscard]] virtual std::string log() const = 0;
  /// Stops the program and all processes that it has started, and returns when they have ended.
  virtual void stop() = 0;
};

/// Starts a program and returns when it is ready.
///
/// The program is stopped when the scope of `context` ends, or if this process dies. Until then, each failure in that
/// scope or in a scope inside it shows the end of the log. With `--artifacts`, a failure, a crash or a stuck step there
/// also attaches the whole log. The program must stay in the foreground: a server that detaches looks as if it had
/// ended. Any thread may call this function.
/// @return The running program. The reference is valid until the scope of `context` ends.
/// @throws Error if the program cannot be found, ends too early or does not become ready in time. The message includes
///   the end of the log.
ARGOSY_DETAIL_API ChildProcess& start_process(const Context& context, const Command& command);

/// Runs a program to its end, and then stops any processes that it has left running. Any thread may call this function.
/// @return Everything that the program wrote to its standard output and standard error.
/// @throws Error if the program cannot be found, takes too long or exits with a code other than 0. The message includes
///   the end of the log. A command with a `ready_when` condition is an error too.
ARGOSY_DETAIL_API std::string run_process(const Context& context, const Command& command);

/// @}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
