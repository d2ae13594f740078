// Helpers for the test programs that hold the fixed cases of the verdict.
#pragma once

#include <argosy/argosy.hpp>

#include <csignal>
#include <functional>
#include <string>

#include "../support/journal.hpp"

/// Fails a check whose message contains `text`.
inline void fail_check(const std::string& text) { CHECK(text == "no fault"); }

/// Returns true once for each name, over all processes of the run. Calls with one name must not overlap.
inline bool is_first_time(const std::string& name) {
  note(name);
  return times_noted(name) == 1;
}

inline void on_another_thread(const std::function<void()>& function) { std::thread(function).join(); }

inline void wait_until_told_to_stop(const argosy::Context& context) {
  while (!context.should_stop()) std::this_thread::sleep_for(std::chrono::milliseconds(2));
}

/// The limit of every step that has one. It is an hour unless LIMIT_MS says otherwise.
inline std::chrono::milliseconds time_limit() {
  const std::string milliseconds = variable("LIMIT_MS");
  return milliseconds.empty() ? std::chrono::hours(1) : std::chrono::milliseconds(std::stoi(milliseconds));
}

/// Costs the test its process on the first attempt, in the way that ENDING names.
inline void lose_the_process_once() {
  if (argosy::this_test().attempt() > 1) return;
  const std::string ending = variable("ENDING");
  if (ending == "_exit") _exit(0);
  if (ending == "kill") std::raise(SIGKILL);
  if (ending == "stuck") hang();
  std::abort();
}

/// A shared fixture whose destructor calls a function.
class Fixture {
 public:
  explicit Fixture(std::function<void()> on_destruction) : on_destruction_(std::move(on_destruction)) {}
  Fixture(const Fixture&) = delete;
  Fixture& operator=(const Fixture&) = delete;
  ~Fixture() { on_destruction_(); }

 private:
  std::function<void()> on_destruction_;
};

inline void use_fixture(const std::string& key, const std::function<void()>& on_destruction) {
  argosy::this_test().shared<Fixture>(key, [&] { return Fixture(on_destruction); });
}

/// The fixture is destroyed as soon as the test has ended.
inline void use_up_fixture(const std::function<void()>& on_destruction) {
  use_fixture("used up", on_destruction);
  argosy::this_test().dirty<Fixture>("used up");
}
