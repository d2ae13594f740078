// What is running, for how long, and how far the run has come.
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

  /// The bar, and a line for each of the longest-running steps. None is as wide as the terminal, so none wraps.
  [[nodiscard]] std::vector<std::string> live_lines(std::size_t width, const Palette& palette) const;
  /// A line for each step that has now run for 10 s, 20 s, 40 s and so on.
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
