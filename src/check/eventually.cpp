#include <argosy/checks.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "scope/activity.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

using Seconds = std::chrono::duration<double>;

double now() { return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }

}  // namespace

void EventuallyCheck::begin(double seconds) {
  last_site = site_;
  timeout_ = seconds > 0 ? seconds : 0;
  deadline_ = now() + timeout_;
  last_try_ = timeout_ == 0;
}

// The last try starts after the deadline. So a thread that was not scheduled for a while still checks the condition
// once more before it fails.
void EventuallyCheck::pause() {
  constexpr double pause_step_seconds = 0.0005;
  constexpr double longest_pause_seconds = 0.02;
  std::this_thread::sleep_for(Seconds(
      std::min({pause_step_seconds * static_cast<double>(tries_++), longest_pause_seconds, deadline_ - now()})));
  told_to_stop_ = step_should_stop(nullptr);
  last_try_ = told_to_stop_ || now() >= deadline_;
}

std::string EventuallyCheck::describe_tries() const {
  if (told_to_stop_) return fmt::format("still so after {} tries, when the step was told to stop", tries_);
  return fmt::format("still so after {} and {} {}", duration_text(std::chrono::round<Nanoseconds>(Seconds(timeout_))),
                     tries_, tries_ == 1 ? "try" : "tries");
}

}  // namespace argosy::detail
