#include "workers/parent/supervisor.hpp"

#include <argosy/error.hpp>

#include <algorithm>

namespace argosy::detail {

Supervisor::Supervisor(RunState& run, Launcher& launcher, Launcher::Purpose purpose, std::size_t most_workers)
    : run_(&run), launcher_(&launcher), purpose_(purpose), most_workers_(most_workers), crashes_(run, true) {
  run.set_stop_listener(stop_wakeup_, true);
}

Supervisor::~Supervisor() { run_->set_stop_listener(stop_wakeup_, false); }

void Supervisor::run_classes(std::span<ClassResults* const> classes) {
  for (ClassResults* results : classes) {
    results->has_work() ? static_cast<void>(classes_.emplace_back(*run_, *results))
                        : results->skip_rest({}, main_thread);
  }
  for (has_news_ = true;; wait_and_listen()) {
    const auto hold = run_->bus.hold();
    if (std::exchange(has_news_, false) || run_->stopped()) {
      dispatch();
      finish_classes();
    }
    if (classes_.empty()) return;
  }
}

void Supervisor::dismiss_workers() {
  for (WorkerSlot& slot : slots_) dismiss(slot);
  while (!slots_.empty()) wait_and_listen();
}

void Supervisor::dismiss(WorkerSlot& slot) {
  if (!std::exchange(slot.is_leaving, true)) slot.worker->send(Dismissal{});
}

// A class that lacks its locks stays in line until the round is over, so that no later one takes them first. It keeps
// nothing beyond that: with no worker it could never give them back.
void Supervisor::dispatch() {
  std::vector<std::size_t> in_line;
  std::set<const LockSet*> refused;
  for (ClassDispatch& waiting : classes_) {
    if (run_->stopped() || halt_) break;
    const bool has_room = slots_.size() < most_workers_ ||
                          std::any_of(
                              slots_.begin(), slots_.end(),
                              [](const WorkerSlot& slot) { return slot.dispatch == nullptr && !slot.is_leaving; });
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
  pass_on_answers();
}

// A class with isolation anywhere in it has the run to itself.
bool Supervisor::may_start(const ClassDispatch& waiting) const {
  std::set<const ClassDispatch*> open;
  for (const WorkerSlot& slot : slots_) {
    if (slot.dispatch != nullptr && slot.dispatch->results.plan.has_isolation) return false;
    if (waiting.results.plan.has_isolation && (slot.dispatch != nullptr || slot.is_leaving)) return false;
    if (slot.dispatch != nullptr && slot.dispatch != &waiting) open.insert(slot.dispatch);
  }
  return open.size() < run_->options.class_parallelism.value_or(unlimited);
}

// False where it lacks a worker, which later classes then must not take.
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
  waiting.begin(slot->session);
  slot->worker->send(assignment_for(*run_, plan, slot->is_leaving));
  // Its one argument is known, so the worker need not ask.
  if (Supplied only{{""}, false}; !plan.definition->has_supplier()) on(*slot, only);
  return true;
}

Supervisor::WorkerSlot* Supervisor::slot_for(ClassDispatch& waiting) {
  const auto idle = std::find_if(slots_.begin(), slots_.end(),
                                 [](const WorkerSlot& slot) { return slot.dispatch == nullptr && !slot.is_leaving; });
  if (idle != slots_.end() && !waiting.results.plan.definition->options.own_process) return &*idle;
  if (slots_.size() >= most_workers_) {
    const auto is_making_room = [](const WorkerSlot& slot) { return slot.dispatch == nullptr && slot.is_leaving; };
    if (idle != slots_.end() && std::none_of(slots_.begin(), slots_.end(), is_making_room)) dismiss(*idle);
    return nullptr;
  }
  try {
    return &slots_.emplace_back(WorkerSlot{launcher_->start(*run_, purpose_)});
  } catch (const Error& error) {
    if (slots_.empty()) {
      halt_ = crashes_.blame_the_run(Failure::Kind::framework, error.what(), {});
      return nullptr;
    }
    most_workers_ = slots_.size();
    run_->bus.publish(Warning{std::string(error.what()) + "; going on with " + std::to_string(most_workers_)});
    return slot_for(waiting);
  }
}

void Supervisor::finish_classes() {
  if (!run_->stopped() && !halt_) return;
  classes_.remove_if([&](ClassDispatch& waiting) {
    if (!waiting.is_open()) waiting.finish(halt_ ? *halt_ : run_->stop_cause());
    return !waiting.is_open();
  });
}

}  // namespace argosy::detail
