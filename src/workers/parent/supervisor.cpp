#include "workers/parent/supervisor.hpp"

#include <argosy/error.hpp>

#include <algorithm>

namespace argosy::detail {

Supervisor::WorkerSlot::WorkerSlot(Launcher::Worker started, RunState& run)
    : worker(std::move(started)), crash_recorder(run, class_finder(), true) {}

CrashRecorder::FindClass Supervisor::WorkerSlot::class_finder() const {
  return [this](std::string_view name) {
    return dispatch != nullptr && dispatch->results.plan.definition->name == name ? &dispatch->results : nullptr;
  };
}

Supervisor::Supervisor(RunState& run, Launcher& launcher, Registry& registry, Launcher::Purpose purpose,
                       std::size_t most_workers)
    : run_(&run), launcher_(&launcher), registry_(&registry), purpose_(purpose), most_workers_(most_workers) {
  run.set_stop_listener(stop_wakeup_, true);
  const auto hold = run.bus.hold();
  registry.insert(this);
}

Supervisor::~Supervisor() {
  run_->set_stop_listener(stop_wakeup_, false);
  const auto hold = run_->bus.hold();
  registry_->erase(this);
}

void Supervisor::run_classes(std::span<ClassResults* const> classes) {
  for (ClassResults* results : classes) {
    const auto hold = run_->bus.hold();
    if (results->has_work()) {
      classes_.emplace_back(*run_, *results);
    } else {
      results->skip_rest({}, main_thread);
    }
  }
  for (has_news_ = true;; wait_and_listen()) {
    const auto hold = run_->bus.hold();
    if (std::exchange(has_news_, false) || run_->stopped()) {
      dispatch();
      finish_classes_if_stopped();
    }
    if (classes_.empty()) return;
  }
}

void Supervisor::dismiss_workers() {
  for (WorkerSlot& slot : slots_) dismiss(slot);
  while (!slots_.empty()) wait_and_listen();
}

void Supervisor::abandon_workers(const SkipCause& cause) {
  for (WorkerSlot& slot : slots_)
    CrashRecorder(*run_, slot.class_finder(), false).record_end(slot.worker->describe(Clock::now()), cause);
  for (ClassDispatch& dispatch : classes_) dispatch.report_unexplained();
}

void Supervisor::dismiss(WorkerSlot& slot) {
  if (!std::exchange(slot.is_leaving, true)) slot.worker->send(Dismissal{});
}

// A class that cannot get its locks stays in their queues until this call ends, so that no later class takes them
// first. It must not keep any lock beyond that, because without a worker it could never release them.
void Supervisor::dispatch() {
  std::vector<std::size_t> in_line;
  std::set<const LockSet*> refused;
  for (ClassDispatch& waiting : classes_) {
    if (run_->stopped() || halt_) break;
    const bool has_room = slots_.size() < most_workers_ || std::ranges::any_of(slots_, &WorkerSlot::is_idle);
    if (!has_room) break;
    if (refused.contains(waiting.results.plan.class_locks)) continue;
    const std::size_t line = in_line.size();
    bool may_go_on = true;
    while (may_go_on && in_line.size() == line && waiting.wants_a_worker() && may_start(waiting))
      may_go_on = try_to_start(waiting, in_line);
    if (in_line.size() > line) refused.insert(waiting.results.plan.class_locks);
    if (!may_go_on) break;
  }
  for (const std::size_t session : in_line) locks_.end_session(session);
  send_lock_answers();
}

// A class that has anything isolated in it runs while no other class does.
bool Supervisor::may_start(const ClassDispatch& waiting) const {
  std::set<const ClassDispatch*> open;
  for (const WorkerSlot& slot : slots_) {
    if (slot.dispatch != nullptr && slot.dispatch->results.plan.has_isolation) return false;
    if (waiting.results.plan.has_isolation && (slot.dispatch != nullptr || slot.is_leaving)) return false;
    if (slot.dispatch != nullptr && slot.dispatch != &waiting) open.insert(slot.dispatch);
  }
  return open.size() < run_->options.class_parallelism.value_or(unlimited);
}

// Returns false if the class has to wait for a worker. No later class may then take the next free worker.
bool Supervisor::try_to_start(ClassDispatch& waiting, std::vector<std::size_t>& in_line) {
  const ClassPlan& plan = waiting.results.plan;
  const std::size_t session = ++sessions_;
  if (plan.class_locks != nullptr &&
      !locks_.begin_session(session, id_of({plan.definition->name, {}, {}}), *plan.class_locks)) {
    in_line.push_back(session);
    return true;
  }
  WorkerSlot* slot = slot_for(waiting);
  if (slot == nullptr) {
    locks_.end_session(session);
    return false;
  }
  slot->dispatch = &waiting;
  slot->session = {session, slot->worker->first_thread()};
  slot->is_leaving = !run_->options.reuse_forks || plan.definition->options.own_process;
  slot->worker->record().forget_latches();
  Assignment assignment = assignment_for(*run_, plan, slot->is_leaving);
  waiting.begin(slot->session, assignment);
  slot->worker->send(assignment);
  // A class with no supplier has one argument with no name, so the worker gets its batch without having to ask.
  if (Supplied only{{""}}; !plan.definition->has_supplier()) on(*slot, only);
  return true;
}

Supervisor::WorkerSlot* Supervisor::slot_for(ClassDispatch& waiting) {
  const auto idle = std::ranges::find_if(slots_, &WorkerSlot::is_idle);
  if (idle != slots_.end() && !waiting.results.plan.definition->options.own_process) return &*idle;
  if (slots_.size() >= most_workers_) {
    const auto is_making_room = [](const WorkerSlot& slot) { return slot.dispatch == nullptr && slot.is_leaving; };
    if (idle != slots_.end() && std::none_of(slots_.begin(), slots_.end(), is_making_room)) dismiss(*idle);
    return nullptr;
  }
  try {
    return &slots_.emplace_back(launcher_->start(*run_, purpose_), *run_);
  } catch (const Error& error) {
    if (slots_.empty()) {
      halt_ = run_->report_run_failure({Failure::Kind::framework, {}, error.what()});
      return nullptr;
    }
    most_workers_ = slots_.size();
    run_->bus.publish(Warning{std::string(error.what()) + "; going on with " + std::to_string(most_workers_)});
    return slot_for(waiting);
  }
}

void Supervisor::finish_classes_if_stopped() {
  if (!run_->stopped() && !halt_) return;
  classes_.remove_if([&](ClassDispatch& waiting) {
    if (!waiting.is_open()) waiting.finish(halt_ ? *halt_ : run_->stop_cause());
    return !waiting.is_open();
  });
}

}  // namespace argosy::detail
