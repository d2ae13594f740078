// Servers and other programs that last as long as a scope.
#pragma once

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

/// What to start, and how. No shell reads it.
class Command {
 public:
  /// A program without a slash is looked up on the PATH.
  explicit Command(const std::filesystem::path& program, std::vector<std::string> arguments = {})
      : settings_{program.string(), std::move(arguments)} {}

  /// Adds a variable to those that it inherits.
  Command& environment(const std::string& name, std::string value) {
    settings_.environment[name] = std::move(value);
    return *this;
  }
  /// Its working directory.
  Command& directory(std::filesystem::path path) {
    settings_.directory = std::move(path);
    return *this;
  }
  /// For programs that refuse root: where the tests run as root, it runs as this user, who becomes the owner of its
  /// directory() if that is a temporary_directory.
  Command& user_if_root(std::string name) {
    settings_.user = std::move(name);
    return *this;
  }

  /// It is ready once 127.0.0.1 takes a TCP connection on the port. Several probes must all hold.
  Command& ready_when_listening(std::uint16_t port) {
    settings_.ports.push_back(port);
    return *this;
  }
  /// It is ready once its log contains the text.
  Command& ready_when_logged(std::string text) {
    settings_.log_texts.push_back(std::move(text));
    return *this;
  }
  /// It is ready once the function returns true. An exception counts as not yet.
  Command& ready_when(std::function<bool()> probe) {
    settings_.probes.push_back(std::move(probe));
    return *this;
  }
  /// How long it may take to get ready, or under run_process to end. A minute by default.
  Command& patience(std::chrono::milliseconds longest) {
    settings_.patience = longest;
    return *this;
  }

  /// How to ask it to end, and how long to wait before SIGKILL. SIGTERM and ten seconds by default.
  Command& stop_with(int signal, std::chrono::milliseconds grace = std::chrono::seconds(10)) {
    settings_.stop_signal = signal;
    settings_.stop_grace = grace;
    return *this;
  }

 private:
  friend struct detail::Access;

  detail::CommandSettings settings_;
};

/// A program that start_process has started. Any thread may use it until its scope ends.
class ARGOSY_DETAIL_API ChildProcess {
 public:
  virtual ~ChildProcess() = default;

  /// Its process id.
  [[nodiscard]] virtual int pid() const = 0;
  /// Empty while it runs. After a signal it is 128 plus that, as in a shell.
  [[nodiscard]] virtual std::optional<int> exit_code() const = 0;
  /// All that it has written to its standard output and error.
  [[nodiscard]] virtual std::string log() const = 0;
  /// Stops it now, with all that it has started, and returns once they have ended.
  virtual void stop() = 0;
};

/// Starts the program, and returns once it is ready. It is stopped when the context's scope ends, or when this process
/// dies. Until then, a failure in that scope or below has the end of its log. Throws an Error, with the end of the log,
/// where it is missing, ends too early or does not get ready.
ARGOSY_DETAIL_API ChildProcess& start_process(const Context& context, const Command& command);

/// Runs the program to its end, stops what it has left running, and returns its log. Throws an Error, with the end of
/// the log, where it is missing, takes too long or does not exit with 0.
ARGOSY_DETAIL_API std::string run_process(const Context& context, const Command& command);

}  // namespace argosy
