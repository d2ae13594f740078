// A worker's end of the channel to its parent process. protocol.hpp describes the conversation.
#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <unordered_map>

#include "lifecycle/class_results.hpp"
#include "platform/frames.hpp"
#include "platform/parent_channel.hpp"
#include "platform/standard_streams.hpp"
#include "platform/wakeup.hpp"
#include "recovery/watchdog.hpp"
#include "workers/protocol.hpp"

namespace argosy::detail {

/// Any thread may send. The watchdog's thread receives, so that a Stop arrives even while all other threads run steps.
/// This object is also the worker's only reporter, and sends each event on to the parent.
class ParentClient final : public ParentProcess, public Reporter, public Watchdog::Listener {
 public:
  explicit ParentClient(const platform::ParentChannel& channel) : channel_(&channel) {}

  void send(const ToParent& message);
  /// Waits for the parent's first message. Call it before the watchdog starts.
  const WorkerSetup& await_setup();
  /// Connects the client to the run. Call it before the watchdog starts.
  void attach(RunState& run);
  /// Waits for the next class. Returns no value if the worker is dismissed.
  std::optional<Assignment> await_assignment();

  [[nodiscard]] bool is_for_a_death_test() const override { return setup_.is_for_a_death_test; }
  [[nodiscard]] bool shares_locks() const override { return setup_.shares_locks; }
  void report_arguments(const SuppliedArguments& arguments, bool by_supplier) override;
  void report_class_skipped(const SkipCause& cause) override { send(ClassSkipped{cause}); }
  void report_argument_skipped(const std::string& argument, NestedIndex nested, Step hook) override {
    send(ArgumentSkipped{argument, hook, nested});
  }
  Batch next_batch(ClassResults& results) override;
  LockAnswer take_locks(ThreadId thread, const void* holder, const void* enclosing, const Subject& subject,
                        const LockSet& locks) override;
  void release_locks(const void* holder) override;

  void on_note(const ProcessNote& note) override { send(note); }
  void on_step(const StepState& state) override { send(state); }
  void on_output(ScopeKey scope, platform::Stream stream, std::string_view bytes, bool from_pipe) override {
    send(Printed{scope, stream, bytes, from_pipe});
  }

  void on_event(const Event& event) override { send(EventAccess::kind(event)); }
  [[nodiscard]] bool wants_steps() const override { return setup_.wants_steps; }

  void on_start(bool has_thread) override;
  void on_wakeup() override;
  [[nodiscard]] platform::Watch watch() const override { return channel_->watch(); }
  bool on_interrupt() override;
  void on_stuck(UnfinishedScope step, const std::string& message, const platform::Frames& frames) override;
  void on_only_stuck_steps_left() override;

 private:
  /// The messages that the main thread waits for.
  using Work = std::variant<Assignment, ArgumentBatch, Dismissal>;

  void handle(ToWorker& message);
  void on(WorkerSetup& setup) { setup_ = std::move(setup); }
  void on(Assignment& assignment) { queue(std::move(assignment)); }
  void on(ArgumentBatch& batch) { queue(std::move(batch)); }
  void on(const Dismissal& dismissal) { queue(dismissal); }
  void on(LocksGranted& grant);
  void on(const Stop& stop);

  void queue(Work work);
  Work await_work();
  std::size_t index_of(const AssignedArgument& assigned, const ClassResults& results);

  const platform::ParentChannel* channel_;
  WorkerSetup setup_;
  RunState* run_ = nullptr;
  std::string received_;
  // The messages that arrived together with the setup. They are handled once there is a run.
  std::vector<ToWorker> early_messages_;

  std::mutex send_mutex_;
  std::string unsent_;

  std::mutex receive_mutex_;
  std::condition_variable has_work_;
  std::deque<Work> work_;
  std::map<ThreadId, LocksGranted> grants_;

  // The members below belong to the open class.
  std::optional<std::uint64_t> known_names_;
  // It is filled only if this process's supplier has returned a different order than the parent knows.
  std::unordered_map<std::string_view, std::size_t> arguments_by_name_;
  bool has_asked_for_batch_ = false;
  bool has_had_last_batch_ = false;
};

}  // namespace argosy::detail
