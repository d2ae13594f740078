// The report for people: a line for each result, and at the end the failures, how to rerun them, and the totals.
#pragma once

#include <string>
#include <vector>

#include "events/events.hpp"
#include "report/sink.hpp"

namespace argosy::detail {

enum class Verbosity : unsigned char { quiet, normal, verbose };

struct ConsoleOptions {
  Verbosity verbosity = Verbosity::normal;
  bool color = false;
  /// The program and the flags that a rerun needs, ready for a shell.
  std::string command;
};

class ConsoleReporter final : public Reporter {
 public:
  ConsoleReporter(Sink& out, ConsoleOptions options) : out_(&out), options_(std::move(options)) {}

  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return options_.verbosity == Verbosity::verbose; }

 private:
  void on(const RunStarted& event);
  void on(const PassStarted& event);
  void on(const StepFinished& event);
  void on(const HookFailed& event);
  void on(const TestFinished& event);
  void on(const TestListed& /*event*/) {}
  void on(const Warning& event);
  void on(const RunFinished& event);

  void write_result(Status status, const std::string& id, std::chrono::nanoseconds duration, std::string_view note);
  void remember(Status status, const std::string& id, const std::string& text);
  [[nodiscard]] std::string paint(Status status, std::string_view text) const;
  [[nodiscard]] std::string label(Status status) const;

  Sink* out_;
  ConsoleOptions options_;
  std::optional<std::uint64_t> seed_;
  PassStarted pass_;
  std::string flaky_;
  std::string failures_;
};

}  // namespace argosy::detail
