#include "scope/exit_guard.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cstdlib>
#include <mutex>
#include <utility>

#include "platform/crash.hpp"
#include "platform/forks.hpp"
#include "platform/process.hpp"
#include "platform/standard_streams.hpp"
#include "text/escapes.hpp"

namespace argosy::detail {
namespace {

struct Guard {
  std::atomic<bool> running = false;
  std::atomic<bool> is_exit_forbidden = false;
  const long process = platform::process_id();
  std::mutex mutex;
  std::vector<Failure> unreported;
  bool exiting = false;
};

void at_exit();

// The guard is never destroyed, because static destructors may contain checks.
Guard& guard() {
  static Guard* const instance = [] {
    std::atexit(&at_exit);
    return new Guard;
  }();
  return *instance;
}

void at_exit() {
  // A child that a test forked may exit in any way. An exit in the middle of a run is handled by CrashHandler.
  if (platform::process_id() != guard().process || guard().running) return;
  if (guard().is_exit_forbidden) {
    platform::write(platform::Stream::error, "error: exit was called before the run had ended\n");
    exit_with_failure();
  }
  const std::lock_guard lock(guard().mutex);
  guard().exiting = true;
  if (!guard().unreported.empty()) exit_with_failure();
}

}  // namespace

void set_exit_forbidden(bool is_forbidden) { guard().is_exit_forbidden = is_forbidden; }

std::vector<Failure> note_run_started() {
  const std::lock_guard lock(guard().mutex);
  guard().running = true;
  platform::watch_forks(true);
  return std::exchange(guard().unreported, {});
}

void note_run_ended() {
  guard().running = false;
  platform::watch_forks(false);
}

void exit_with_failure() {
  platform::try_to_flush_output();
  platform::exit_now(1);
}

void report_outside_a_run(Failure failure) {
  failure.message += "\n  outside any run of the tests";
  platform::write(platform::Stream::error,
                  escape_controls(fmt::format("{}: {}\n", place_text(failure.where), failure.message)));
  const std::lock_guard lock(guard().mutex);
  if (guard().exiting) exit_with_failure();
  guard().unreported.push_back(std::move(failure));
}

void abandon_run(std::string_view cause) {
  platform::report_fatal_error(cause);
  platform::try_to_flush_output();
  platform::write(platform::Stream::error, escape_controls(fmt::format("error: {}\n", cause)));
  platform::exit_now(1);
}

}  // namespace argosy::detail
