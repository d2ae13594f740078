// What joins a worker to the process that started it, from both sides.
//
// Beside a socket for messages, the two share files in memory. These hold what must survive a worker that ends with no
// warning: the output that it has taken from its pipes, a sanitizer's reports, and its last words.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platform/crash.hpp"
#include "platform/subprocess.hpp"

namespace argosy::detail::platform {

/// The descriptors that both sides have.
struct Line {
  Descriptor socket;
  Descriptor crash_report;
  Descriptor sanitizer_reports;
  /// The inlet of LivenessPipes::everyone.
  Descriptor lifeline;
  /// By Stream. Empty where the output is not captured.
  std::array<Descriptor, 2> pipes;
  std::array<Descriptor, 2> spools;
};

struct CrashReport {
  Crash death;
  std::string memory_map;
};

/// How to start this program again as it was started.
struct Origin {
  std::vector<std::string> words;
  std::vector<std::string> environment;
  std::string directory;
  /// Those that a program started now would inherit.
  std::vector<int> descriptors;

  /// With the present environment and directory.
  static Origin now();
};

/// A new start of this program. Nothing here blocks.
class WorkerProcess {
 public:
  /// `run` counts the calls of argosy::run, from 1. Throws an Error where it cannot be started.
  WorkerProcess(const Origin& origin, std::size_t run, bool capture);

  /// What the socket does not take at once goes out with later calls of exchange().
  void send(std::string_view bytes);
  /// Appends some of what has arrived, and tells whether there was any.
  bool exchange(std::string& received);
  void add_watches(std::vector<Watch>& watches, bool with_output) const;

  /// For the times when the worker does not read its own pipes.
  void drain_output(FunctionRef<void(Stream, std::string_view)> take);
  /// Once it has ended: what it took from a pipe beyond the `known` bytes that it has passed on.
  [[nodiscard]] std::string output_in_transit(Stream stream, std::size_t known) const;
  [[nodiscard]] std::optional<CrashReport> crash_report() const;
  [[nodiscard]] std::string sanitizer_reports() const;

  /// Empty until it has ended, and so have the helpers that clean up after it.
  std::optional<ExitStatus> status();
  [[nodiscard]] std::optional<std::chrono::milliseconds> poll_time();

  [[nodiscard]] Subprocess& child() { return *child_; }

 private:
  Line line_;
  // Held open, or the pipes would always look ready once the worker has closed its streams.
  std::array<Descriptor, 2> pipe_inlets_;
  Descriptor lifeline_;
  std::optional<std::chrono::steady_clock::time_point> ended_at_;
  std::string unsent_;
  std::unique_ptr<Subprocess> child_;
};

/// The worker's side.
class ParentChannel {
 public:
  /// Null unless this process is a worker. The first call takes the mark out of the environment.
  static ParentChannel* get();

  /// Which call of argosy::run this worker is to serve.
  [[nodiscard]] std::size_t run() const { return run_; }
  [[nodiscard]] const Line& line() const { return line_; }

  /// Tells the runner that there are helpers to wait for.
  Descriptor claim_liveness_pipe();

  /// These two end the process where the runner has gone.
  void send(std::string_view bytes) const;
  void receive(std::string& received, bool wait) const;
  [[nodiscard]] Watch watch() const { return {line_.socket.get()}; }

  /// Safe in a signal handler.
  void write_crash_report(const Crash& death) const;

 private:
  std::size_t run_ = 0;
  Line line_;
};

}  // namespace argosy::detail::platform
