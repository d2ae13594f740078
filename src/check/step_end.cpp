#include "check/step_end.hpp"

#include <argosy/checks.hpp>

#include <array>
#include <atomic>
#include <exception>
#include <utility>

#include "check/exceptions.hpp"
#include "check/info.hpp"
#include "check/saved_errno.hpp"
#include "check/site.hpp"
#include "platform/crash.hpp"
#include "platform/forks.hpp"
#include "platform/runtime_types.hpp"
#include "platform/thread_exit.hpp"
#include "scope/exit_guard.hpp"
#include "scope/recording.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_message = 16'000;

std::atomic<std::terminate_handler> outer_terminate = nullptr;

// This is a plain array and not a string, because a check may run after the thread's other thread_local objects have
// been destroyed.
thread_local std::array<char, 1024> latest_failure{};
thread_local StepEnded* to_throw = nullptr;

void remember_latest_failure(const Location& where, const std::string& message) {
  const std::string cause = shorten(place_text(where) + ": " + message, latest_failure.size() - sizeof "...");
  latest_failure.at(cause.copy(latest_failure.data(), cause.size())) = '\0';
}

std::string describe_uncaught_exception() {
  try {
    throw;
  } catch (...) {
    return describe_current_exception();
  }
}

[[noreturn]] void on_terminate() {
  const std::type_info* type = platform::current_exception_type();
  if (type != nullptr && *type == typeid(StepEnded)) {
    platform::end_thread_if_uncaught();
    try {
      throw;
    } catch (const StepEnded& ended) {
      abandon_run(ended.cause +
                  "\n  REQUIRE, FAIL and SKIP cannot leave a destructor or a noexcept function, nor code "
                  "outside a test: use CHECK there");
    }
  }
  platform::note_cause_of_crash(type == nullptr ? "std::terminate was called"
                                                : "std::terminate was called, for " + describe_uncaught_exception());
  if (const std::terminate_handler outer = outer_terminate) outer();
  std::abort();
}

}  // namespace

constinit thread_local const char* last_site = nullptr;

RecordedFailure fail_at(Location where, std::string_view message) {
  const SavedErrno saved;
  std::string text = shorten(message, max_message) + info_lines();
  remember_latest_failure(where, text);
  return record_failure({Failure::Kind::check, std::move(where), std::move(text)});
}

void reword_check(const RecordedFailure& failure, std::string_view before, std::string_view after) {
  const SavedErrno saved;
  const std::string start = shorten(after, max_message);
  remember_latest_failure(failure.where, start + info_lines());
  reword_failure(failure, shorten(before, max_message), start);
}

void watch_terminate() {
  if (const std::terminate_handler outer = std::set_terminate(&on_terminate); outer != &on_terminate)
    outer_terminate = outer;
}

void end_step_with(StepEnded ended) {
  if (platform::in_forked_child()) exit_with_failure();
  watch_terminate();
  if (thread_catches_step_end()) throw std::move(ended);
  to_throw = &ended;
  platform::throw_or_end_thread([] { throw std::move(*std::exchange(to_throw, nullptr)); });
}

std::string latest_failure_here() { return latest_failure.data(); }

void end_step() { end_step_with({false, latest_failure_here()}); }

void fail_step(const char* site, const std::string& text) {
  fail_at(parse_site(site).where, text.empty() ? "FAIL was reached" : "FAIL: " + text);
  end_step();
}

void skip_step(const char* site, const std::string& reason) {
  std::string cause = reason.empty() ? "SKIP at " + place_text(parse_site(site).where) : shorten(reason, max_message);
  // If there is no test to skip, this must fail. Otherwise the work that the thread leaves undone would count as
  // passed.
  if (!record_skip(cause)) {
    fail_at(parse_site(site).where, "SKIP has no test to skip: " + cause);
    end_step();
  }
  end_step_with({true, std::move(cause)});
}

}  // namespace argosy::detail

void argosy::report_failure(std::string_view file, int line, std::string_view message) {
  message = detail::trim(message);
  const std::string_view headline = detail::first_line(message);
  std::string text(headline);
  if (headline.size() < message.size()) text += "\n" + detail::indent(message.substr(headline.size() + 1), "  ");
  detail::fail_at({std::string(file), line}, text);
}
