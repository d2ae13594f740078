// A worker's end of its channel: what it tells its runner, and what it is told.
#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <unordered_map>

#include "platform/worker_channel.hpp"
#include "recovery/watchdog.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// Any thread may send. The watchdog does the listening, so that a stop arrives while steps run.
class ParentClient final : public ParentProcess, public Reporter, public Witness, public Watchdog::Duties {
 public:
  explicit ParentClient(const platform::ParentChannel& line) : line_(&line) {}

  void send(const ToParent& message);
  /// Before there is a watchdog.
  const WorkerSetup& await_setup();
  void attach(RunState& run);
  /// Empty at a dismissal.
  std::optional<Assignment> await_assignment();

  [[nodiscard]] bool is_meant_to_die() const override { return setup_.meant_to_die; }
  void note_body(bool is_inside) override { send(InsideBody{is_inside}); }
  void supplied(const SuppliedArguments& arguments, bool by_supplier) override;
  Batch next_batch(ClassResults& results) override;
  void blocked(const SkipCause& skip_cause) override { send(ClassBlocked{skip_cause}); }
  void began(ScopeKey scope, const Subject& subject, const Activity& activity) override;
  void ended(ScopeKey scope, std::span<const Failure> failures) override { send(StepEnd{scope, failures}); }
  void note_debt(const std::string& hook, bool owed) override { send(DebtNoted{hook, owed}); }
  LockAnswer take_locks(ThreadId thread, const void* holder, const void* parent, const Subject& subject,
                        const LockSet& locks) override;
  void release_locks(const void* holder) override;

  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return setup_.wants_steps; }

  void recorded(ScopeKey scope, const Failure& failure) override { send(FailureRecorded{scope, failure}); }
  void printed(ScopeKey scope, platform::Stream stream, std::string_view bytes, bool from_pipe) override {
    send(Printed{scope, stream, bytes, from_pipe});
  }

  void on_start(bool has_thread) override;
  void on_wakeup() override;
  [[nodiscard]] platform::Watch watch() const override { return line_->watch(); }
  bool on_interrupt() override {
    send(Stop{platform::interrupt_signal()});
    return true;
  }
  void on_stuck(StepSnapshot snapshot, const std::string& message, const platform::Frames& frames) override;
  void on_spent() override;

 private:
  void sort_mail(ToWorker& message);
  ToWorker await_order();

  const platform::ParentChannel* line_;
  WorkerSetup setup_;
  RunState* run_ = nullptr;
  std::string received_;

  std::mutex sending_;
  std::string unsent_;

  std::mutex mutex_;
  std::condition_variable has_order_;
  std::deque<ToWorker> orders_;
  std::map<ThreadId, LocksGranted> grants_;

  // Of the open class.
  std::unordered_map<std::string, std::size_t> arguments_by_name_;
  bool has_asked_ = false;
  bool had_last_errands_ = false;
};

}  // namespace argosy::detail
