#include "report/console.hpp"

#include <fmt/core.h>

#include <array>

#include "report/failure_text.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_note = 200;

std::string headline(std::span<const Failure> failures, Step own_step) {
  return failures.empty() ? "" : std::string(first_line(failure_text(failures.first(1), own_step, 1)));
}

}  // namespace

void ConsoleReporter::on_event(const Event& event) {
  std::visit([this](const auto& kind) { on(kind); }, event);
}

void ConsoleReporter::on(const RunStarted& event) {
  seed_ = event.seed;
  if (seed_) out_->write(fmt::format("Seed: {}\n", *seed_));
}

void ConsoleReporter::on(const PassStarted& event) {
  pass_ = event;
  if (options_.verbosity != Verbosity::quiet) out_->write(fmt::format("Pass {} of {}\n", event.pass, event.passes));
}

void ConsoleReporter::on(const StepFinished& event) {
  if (options_.verbosity != Verbosity::verbose || event.subject.class_name.empty()) return;
  out_->write(fmt::format("      {} {}: {} ({}, thread {})\n", name_of(event.step), id_of(event.subject),
                          name_of(event.status), duration_text(event.timing.duration), event.timing.thread));
}

void ConsoleReporter::on(const HookFailed& event) {
  const std::string id = hook_id(event.subject, event.step);
  write_result(Status::failed, id, event.timing.duration, headline(event.failures, event.step));
  remember(Status::failed, id, failure_text(event.failures, event.step, 1));
}

void ConsoleReporter::on(const TestFinished& event) {
  if (options_.verbosity == Verbosity::quiet && event.failures.empty()) return;
  const std::string id = id_of(event.subject);
  write_result(event.status, id, event.timing.duration,
               event.failures.empty() ? std::string(event.skip_reason) : headline(event.failures, Step::test));
  if (!event.failures.empty()) remember(event.status, id, failure_text(event.failures, Step::test, event.attempts));
}

void ConsoleReporter::on(const Warning& event) {
  out_->write(fmt::format("{} {}\n", paint(Status::skipped, "warning:"), visible(event.message)));
}

void ConsoleReporter::on(const RunFinished& event) {
  const Totals& totals = event.totals;
  std::string text;
  if (!flaky_.empty()) text += "\nFlaky, and counted as passed:\n" + flaky_;
  if (!failures_.empty()) text += "\nFailures:\n" + failures_;
  if (options_.verbosity != Verbosity::quiet || !text.empty()) text += '\n';
  if (options_.verbosity != Verbosity::quiet) text += fmt::format("Finished in {}\n", duration_text(event.duration));
  text += paint(totals.failed > 0 ? Status::failed : Status::passed,
                fmt::format("{} passed, {} failed, {} skipped", totals.passed, totals.failed, totals.skipped));
  out_->write(text + '\n');
}

void ConsoleReporter::write_result(Status status, const std::string& id, std::chrono::nanoseconds duration,
                                   std::string_view note) {
  if (options_.verbosity == Verbosity::quiet) return;
  std::string line = fmt::format("{} {}", label(status), id);
  if (status != Status::skipped) line += fmt::format(" ({})", duration_text(duration));
  if (!note.empty()) line += ": " + visible_line(shorten(note, max_note));
  out_->write(line + '\n');
}

void ConsoleReporter::remember(Status status, const std::string& id, const std::string& text) {
  std::string command = options_.command;
  if (seed_) command += fmt::format(" --seed {}", *seed_ + pass_.pass - 1);
  command += (id.starts_with('-') ? " -- " : " ") + shell_word(id);
  const std::string pass = pass_.passes > 1 ? fmt::format(" (pass {})", pass_.pass) : "";
  (status == Status::flaky ? flaky_ : failures_) +=
      fmt::format("\n{} {}{}\n{}\n  rerun: {}\n", label(status), id, pass, indent(visible(text), "  "), command);
}

std::string ConsoleReporter::paint(Status status, std::string_view text) const {
  constexpr std::array<std::string_view, 4> codes{"32", "1;31", "33", "35"};
  if (!options_.color) return std::string(text);
  return fmt::format("\033[{}m{}\033[0m", codes.at(static_cast<std::size_t>(status)), text);
}

std::string ConsoleReporter::label(Status status) const {
  constexpr std::array<std::string_view, 4> labels{"PASS ", "FAIL ", "SKIP ", "FLAKY"};
  return paint(status, labels.at(static_cast<std::size_t>(status)));
}

}  // namespace argosy::detail
