#include "workers/parent/worker_handle.hpp"

#include <argosy/error.hpp>

#include "platform/interrupts.hpp"
#include "platform/standard_streams.hpp"
#include "recovery/crash_text.hpp"
#include "scope/evidence_store.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"
#include "workers/encoding.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t threads_per_worker = 1000;
// A worker enforces the time limits itself. The parent waits this much longer, and then kills a worker that is frozen
// or that hangs outside any step.
constexpr std::chrono::seconds extra_patience{5};
constexpr std::chrono::milliseconds deadline_check_interval{250};
constexpr std::size_t longest_sanitizer_report = 16'000;

// Returns true if the message is about evidence, and this process has dealt with it.
bool take_evidence(const WorkerMessage& message, bool is_from_a_death_test) {
  EvidenceStore& store = EvidenceStore::get();
  const auto* event = std::get_if<EventKinds>(&message);
  if (const auto* warning = std::get_if<Warning>(event)) return store.take_warning_of_worker(*warning);
  const auto adopt = [&](const auto* evidence) {
    if (evidence != nullptr) store.adopt(*evidence);
    return evidence != nullptr;
  };
  return is_from_a_death_test && (adopt(std::get_if<Attached>(event)) || adopt(std::get_if<Measured>(event)) ||
                                  adopt(std::get_if<LogNoted>(std::get_if<ProcessNote>(&message))));
}

void attach_logs_of_lost_worker(const ProcessLogs& logs, const WorkerExit& exit) {
  if (logs.empty()) return;
  ProcessEnd end = exit.end;
  // The message of the crash does not matter for finding its culprit.
  if (exit.is_crash()) end.crash = Failure{Failure::Kind::crash, {}, {}};
  EvidenceStore::get().finish_lost_process(logs, end);
}

}  // namespace

bool WorkerExit::is_crash() const {
  if (end.owner.kind == platform::CrashOwner::Kind::stuck_step) return false;
  if (crash_report || !leaving) return true;
  return leaving->is_complete && !status.is_success();
}

Failure WorkerExit::failure() const {
  Failure result = kill_reason.value_or(Failure{Failure::Kind::crash, {}, {}});
  if (!kill_reason && crash_report) {
    result.message = crash_text(crash_report->crash, crash_report->memory_map);
  } else if (!kill_reason) {
    result.message = "the worker " + status.text();
    if (!was_ready) result.message += " before it was ready";
    if (leaving) result.message += " after its last test";
  }
  if (!sanitizer_reports.empty())
    result.message += "\n" + indent(shorten(trim(sanitizer_reports), longest_sanitizer_report), "  ");
  return result;
}

WorkerHandle::WorkerHandle(const platform::StartupState& startup, std::size_t run, WorkerSetup setup)
    : setup_(std::move(setup)), process_(startup, run, setup_.flags.capture) {
  append_message(unsent_, setup_);
}

ThreadId WorkerHandle::first_thread() const { return number() * threads_per_worker; }

void WorkerHandle::send(const ToWorker& message) {
  append_message(unsent_, message);
  if (is_ready_) process_.send(std::exchange(unsent_, {}));
}

std::optional<WorkerExit> WorkerHandle::poll(Receive receive) {
  if (!reads_its_own_pipes()) drain_output();
  // Only one piece is read in each call, so that a worker with a lot to say does not keep the others waiting.
  if (receive_some(receive)) return std::nullopt;
  if (!ended_at_ && process_.has_exited()) ended_at_ = Clock::now();
  if (const std::optional<platform::ExitStatus> status = ended_at_ ? process_.status() : std::nullopt) {
    while (receive_some(receive)) {
    }
    WorkerExit exit = describe_exit(*status);
    attach_logs_of_lost_worker(record_.logs(), exit);
    return exit;
  }
  if (!ended_at_) kill_if_frozen();
  return std::nullopt;
}

void WorkerHandle::kill_if_frozen() {
  const std::optional<Clock::time_point> due = deadline();
  if (!due || Clock::now() <= *due) return;
  if (process_.is_debugged()) {
    setup_.limits_lifted = true;
  } else if (!is_ready_) {
    kill(Failure::Kind::timeout, "the worker timed out before it was ready");
  } else if (leaving_) {
    kill(Failure::Kind::timeout, "the worker timed out after its last test");
  } else {
    kill(Failure::Kind::timeout, "timed out, and its worker did not answer");
  }
}

bool WorkerHandle::receive_some(Receive receive) {
  if (kill_reason_ || !process_.exchange(received_)) return false;
  try {
    take_messages_to_parent(
        received_, [&](ToParent& message) { std::visit([&](auto& kind) { this->on(kind, receive); }, message); });
  } catch (const Error& error) {
    kill(Failure::Kind::crash, error.what());
  }
  return true;
}

void WorkerHandle::on(const Ready& /*message*/, Receive /*receive*/) {
  // What the program prints while it starts is dropped, because the parent has printed the same at its own start.
  drain_output();
  steps_.loose_output.take();
  is_ready_ = true;
  process_.send(std::exchange(unsent_, {}));
}

void WorkerHandle::on(StepState& state, Receive /*receive*/) {
  state.timing.thread += first_thread();
  steps_.update(state, Clock::now());
}

void WorkerHandle::on(const Printed& message, Receive /*receive*/) {
  if (message.from_pipe) bytes_from_pipes_.at(static_cast<std::size_t>(message.stream)) += message.bytes.size();
  steps_.add_output(message);
}

void WorkerHandle::on(const Interrupted& message, Receive /*receive*/) { platform::record_interrupt(message.signal); }

void WorkerHandle::on(const Leaving& message, Receive /*receive*/) {
  leaving_ = message;
  since_ = Clock::now();
}

void WorkerHandle::on(WorkerMessage& message, Receive receive) {
  if (take_evidence(message, setup_.is_for_a_death_test)) return;
  if (const auto* note = std::get_if<ProcessNote>(&message)) record_.add(*note);
  if (auto* event = std::get_if<EventKinds>(&message)) note_event(*event);
  receive(message);
}

void WorkerHandle::note_event(EventKinds& event) {
  std::visit(
      [&](auto& kind) {
        if constexpr (requires { kind.timing; }) kind.timing.thread += first_thread();
      },
      event);
  if (const auto* hook = std::get_if<HookFailed>(&event)) record_.mark_reported(hook_id(hook->subject, hook->step));
  if (const auto* test = std::get_if<TestFinished>(&event)) {
    steps_.end_test(test->timing.thread);
    if (!test->failures.empty()) record_.mark_reported(id_of(test->subject));
  }
}

std::optional<Clock::time_point> WorkerHandle::deadline() const {
  const RunFlags& flags = setup_.flags;
  if (setup_.limits_lifted || kill_reason_) return std::nullopt;
  std::optional<Clock::time_point> due;
  if (const auto step = steps_.earliest_deadline()) due = step->time;
  if (!reads_its_own_pipes() && flags.timeout.count() > 0) due = since_ + flags.timeout;
  if (due) *due += flags.timeout_grace + extra_patience;
  return due;
}

void WorkerHandle::prepare_wait(std::vector<platform::Watch>& watches,
                                std::optional<std::chrono::milliseconds>& longest) {
  process_.add_watches(watches, !reads_its_own_pipes());
  std::optional<std::chrono::milliseconds> own = process_.poll_interval();
  if (!own && deadline()) own = deadline_check_interval;
  if (own) longest = std::min(*own, longest.value_or(*own));
}

void WorkerHandle::drain_output() {
  process_.drain_output(
      [&](platform::Stream stream, std::string_view bytes) { steps_.loose_output.append(stream, bytes); });
}

void WorkerHandle::kill(Failure::Kind kind, std::string reason) {
  kill_reason_ = {kind, {}, std::move(reason)};
  process_.kill();
}

UnfinishedScope WorkerHandle::take_stuck_step(ScopeKey scope) {
  // If the step is not known, the default stands for the run.
  UnfinishedScope step = steps_.take(scope).value_or(UnfinishedScope());
  record_.take_stuck_step(step);
  return step;
}

ProcessEnd WorkerHandle::describe(Clock::time_point moment) const {
  ProcessEnd end = record_.describe(steps_.describe(setup_.limits_lifted ? std::nullopt : std::optional(moment)));
  end.was_running_tests = is_ready_ && !leaving_;
  end.forked_child_failed = process_.has_uncollected_fork_failure();
  end.loose_output = steps_.loose_output.copy();
  return end;
}

WorkerExit WorkerHandle::describe_exit(const platform::ExitStatus& status) {
  for (const platform::Stream stream : {platform::Stream::output, platform::Stream::error}) {
    steps_.loose_output.append(stream,
                               process_.unsent_output(stream, bytes_from_pipes_.at(static_cast<std::size_t>(stream))));
  }
  drain_output();
  WorkerExit exit{status,
                  process_.crash_report(),
                  leaving_,
                  is_ready_,
                  kill_reason_,
                  escape_invalid_utf8(process_.sanitizer_reports()),
                  {}};
  // The worker's own time of the crash is preferred, because the parent may have been slow to notice.
  exit.end = describe(exit.crash_report ? exit.crash_report->crash.time : ended_at_.value_or(Clock::now()));
  const std::optional<RunningSteps::Deadline> frozen_step = steps_.earliest_deadline();
  if (kill_reason_ && kill_reason_->kind == Failure::Kind::timeout && frozen_step) {
    exit.end.owner = {platform::CrashOwner::Kind::running_step, frozen_step->scope};
  } else if (exit.crash_report) {
    exit.end.owner = exit.crash_report->crash.owner;
  }
  return exit;
}

}  // namespace argosy::detail
