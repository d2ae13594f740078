#include "workers/parent/worker_handle.hpp"

#include <argosy/error.hpp>

#include "recovery/crash_recorder.hpp"
#include "recovery/crash_text.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"
#include "workers/encoding.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t threads_per_worker = 1000;
// A worker enforces the limits itself. This is for one that is frozen, or hangs outside of any step.
constexpr std::chrono::seconds slack{5};
constexpr std::size_t longest_report = 16'000;

}  // namespace

std::string Ending::text() const {
  std::string text = verdict        ? verdict->message
                     : crash_report ? crash_text(crash_report->death, crash_report->memory_map)
                                    : "the worker " + status.text();
  if (!verdict && !crash_report) text += !was_ready ? " before it was ready" : leaving ? " after its last test" : "";
  if (!sanitizer_reports.empty()) text += "\n" + indent(shorten(trim(sanitizer_reports), longest_report), "  ");
  return text;
}

WorkerHandle::WorkerHandle(const platform::Origin& origin, std::size_t run, WorkerSetup setup)
    : setup_(std::move(setup)), process_(origin, run, setup_.options.capture) {
  append_message(held_back_, setup_);
}

ThreadId WorkerHandle::first_thread() const { return number() * threads_per_worker; }

void WorkerHandle::send(const ToWorker& message) {
  append_message(held_back_, message);
  if (ready_) process_.send(std::exchange(held_back_, {}));
}

std::optional<Ending> WorkerHandle::poll(FunctionRef<void(ToParent&)> receive) {
  if (!reads_its_pipes()) drain_output();
  // One piece at a time, so that a talkative worker does not keep the others waiting.
  if (receive_some(receive)) return std::nullopt;
  if (!ended_at_ && process_.child().wait()) ended_at_ = Clock::now();
  if (const std::optional<platform::ExitStatus> status = ended_at_ ? process_.status() : std::nullopt) {
    while (receive_some(receive)) {
    }
    return ending(*status);
  }
  if (const auto due = deadline(); due && Clock::now() > *due && !ended_at_) {
    if (process_.child().is_debugged()) setup_.limits_lifted = true;
    if (!setup_.limits_lifted) {
      kill(Failure::Kind::timeout, !ready_    ? "the worker timed out before it was ready"
                                   : leaving_ ? "the worker timed out after its last test"
                                              : "timed out, and its worker did not answer");
    }
  }
  return std::nullopt;
}

bool WorkerHandle::receive_some(FunctionRef<void(ToParent&)> receive) {
  if (verdict_ || !process_.exchange(received_)) return false;
  try {
    take_messages(received_, [&](ToParent& message) { note(message, receive); });
  } catch (const Error& error) {
    kill(Failure::Kind::crash, error.what());
  }
  return true;
}

void WorkerHandle::note(ToParent& message, FunctionRef<void(ToParent&)> receive) {
  if (auto* began = std::get_if<StepBegan>(&message)) began->timing.thread += first_thread();
  if (const auto* printed = std::get_if<Printed>(&message); printed != nullptr && printed->from_pipe)
    bytes_from_pipes_.at(static_cast<std::size_t>(printed->stream)) += printed->bytes.size();
  std::visit(
      [&]<class Kind>(Kind& kind) {
        if constexpr (requires { steps.on(kind); }) {
          steps.on(kind);
        } else if constexpr (std::is_same_v<Kind, Ready>) {
          // The runner has printed the same at its own start.
          drain_output();
          steps.loose_output.take();
          ready_ = true;
          process_.send(std::exchange(held_back_, {}));
        } else if constexpr (std::is_same_v<Kind, Leaving>) {
          leaving_ = kind;
          since_ = Clock::now();
        } else if constexpr (std::is_same_v<Kind, Stop>) {
          platform::adopt_interrupt(kind.signal);
        } else if constexpr (std::is_same_v<Kind, EventKinds>) {
          std::visit(
              [&](auto& event) {
                if constexpr (requires { event.timing; }) event.timing.thread += first_thread();
              },
              kind);
          if (const auto* test = std::get_if<TestFinished>(&kind)) steps.end_test(test->timing.thread);
          receive(message);
        } else {
          receive(message);
        }
      },
      message);
}

std::optional<Clock::time_point> WorkerHandle::deadline() const {
  const RunOptions& options = setup_.options;
  if (setup_.limits_lifted || verdict_) return std::nullopt;
  std::optional<Clock::time_point> due = steps.deadline();
  if (!reads_its_pipes() && options.timeout.count() > 0) due = since_ + options.timeout;
  if (due) *due += options.timeout_grace + slack;
  return due;
}

void WorkerHandle::prepare_wait(std::vector<platform::Watch>& watches,
                                std::optional<std::chrono::milliseconds>& longest) {
  process_.add_watches(watches, !reads_its_pipes());
  std::optional<std::chrono::milliseconds> own = process_.poll_time();
  if (!own && deadline()) own = std::chrono::milliseconds(250);
  if (own) longest = std::min(*own, longest.value_or(*own));
}

void WorkerHandle::drain_output() {
  process_.drain_output(
      [&](platform::Stream stream, std::string_view bytes) { steps.loose_output.append(stream, bytes); });
}

void WorkerHandle::kill(Failure::Kind kind, std::string cause) {
  verdict_ = {kind, {}, std::move(cause)};
  process_.child().kill();
}

Ending WorkerHandle::ending(const platform::ExitStatus& status) {
  for (const platform::Stream stream : {platform::Stream::output, platform::Stream::error})
    steps.loose_output.append(
        stream, process_.output_in_transit(stream, bytes_from_pipes_.at(static_cast<std::size_t>(stream))));
  drain_output();
  Ending ending{status,
                process_.crash_report(),
                leaving_,
                ready_,
                verdict_,
                {},
                {},
                steps.loose_output.take(),
                valid_utf8(process_.sanitizer_reports())};
  // The runner may have been slow to notice.
  const Clock::time_point end =
      ending.crash_report ? ending.crash_report->death.time : ended_at_.value_or(Clock::now());
  ending.was_late = steps.was_late(end) && !setup_.limits_lifted;
  if (verdict_ && verdict_->kind == Failure::Kind::timeout) ending.culprit = steps.take(steps.latest_scope());
  ending.bystanders = steps.take_all();
  if (!ending.culprit && !leaving_)
    ending.culprit = take_culprit(ending.bystanders, ending.crash_report ? &ending.crash_report->death : nullptr);
  if (ending.culprit) ending.culprit->output.append(std::exchange(ending.loose_output, {}));
  return ending;
}

}  // namespace argosy::detail
