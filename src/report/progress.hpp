// Tracks which steps are running and how many tests have finished, for the progress display of the console.
#pragma once

#include <chrono>
#include <map>
#include <string>
#include <vector>

#include "events/events.hpp"
#include "report/palette.hpp"

namespace argosy::detail {

class Progress {
 public:
  void on(const TestsExpected& event) { expected_ += event.count; }
  void on(const StepStarted& event);
  void on(const StepFinished& event) { running_.erase(event.timing.thread); }
  void on(const HookFailed& /*event*/) { ++failed_; }
  void on(const TestFinished& event);
  void on(const Tick& event) { now_ = event.now; }

  /// Returns the progress bar, and a line for each of the steps that have run longest. Every line is narrower than
  /// `width`, so that none wraps.
  [[nodiscard]] std::vector<std::string> live_lines(std::size_t width, const Palette& palette) const;
  /// Returns a line for each step whose running time has passed 10 s, 20 s, 40 s and so on since the last call.
  std::string slow_notices(const Palette& palette);

 private:
  struct Running {
    std::string id;
    Step step;
    std::chrono::nanoseconds start;
    std::chrono::nanoseconds next_notice;
  };

  [[nodiscard]] std::string bar_line(std::size_t columns, const Palette& palette) const;

  std::map<std::size_t, Running> running_;
  std::ptrdiff_t expected_ = 0;
  std::ptrdiff_t done_ = 0;
  std::size_t failed_ = 0;
  std::chrono::nanoseconds now_{};
};

}  // namespace argosy::detail
