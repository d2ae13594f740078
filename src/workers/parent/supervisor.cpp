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
                       std::size_t most_workers, ResourcePools narrowed_pools)
    : run_(&run),
      launcher_(&launcher),
      registry_(&registry),
      purpose_(purpose),
      most_workers_(most_workers),
      narrowed_pools_(std::move(narrowed_pools)),
      locks_(run.options.pools) {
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
      const std::size_t position = classes_.size();
      classes_.try_emplace(position, *run_, *results);
      queue_.add(position);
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
  for (auto& [position, dispatch] : classes_) dispatch.report_unexplained();
}

void Supervisor::dismiss(WorkerSlot& slot) {
  if (!std::exchange(slot.is_leaving, true)) slot.worker->send(Dismissal{});
}

// A class that cannot get its locks stays in their queues until this call ends, so that no later class takes them
// first. It must not keep any lock beyond that, because without a worker it could never release them.
void Supervisor::dispatch() {
  std::vector<std::size_t> in_line;
  bool has_reached_class_parallelism = false;
  queue_.run_round([&](std::size_t position) -> ClassQueue::Attempt {
    has_reached_class_parallelism = open_classes().size() >= run_->options.class_parallelism.value_or(unlimited);
    if (has_reached_class_parallelism) return {.ends_round = true};
    return give_workers_to(position, in_line);
  });
  // No further class may be opened, but under --fork-per argument an open class can use more workers.
  if (has_reached_class_parallelism) {
    for (const std::size_t position : open_classes()) {
      if (give_workers_to(position, in_line).ends_round) break;
    }
  }
  for (const std::size_t session : in_line) locks_.end_session(session);
  send_lock_answers();
}

std::set<std::size_t> Supervisor::open_classes() const {
  std::set<std::size_t> positions;
  for (const WorkerSlot& slot : slots_) {
    if (slot.dispatch != nullptr) positions.insert(slot.class_position);
  }
  return positions;
}

// A class that has anything isolated in it runs while no other class does.
bool Supervisor::may_start_any_session() const {
  const auto is_isolated = [](const WorkerSlot& slot) {
    return slot.dispatch != nullptr && slot.dispatch->results.plan.has_isolation;
  };
  const bool has_room = slots_.size() < most_workers_ || std::ranges::any_of(slots_, &WorkerSlot::is_idle);
  return has_room && !run_->stopped() && !halt_ && std::ranges::none_of(slots_, is_isolated);
}

// Starts as many sessions of the class as it can use. If the class has to wait for a worker, the round ends, so that no
// later class takes the next free worker.
ClassQueue::Attempt Supervisor::give_workers_to(std::size_t position, std::vector<std::size_t>& in_line) {
  ClassDispatch& waiting = classes_.at(position);
  const ClassPlan& plan = waiting.results.plan;
  while (may_start_any_session()) {
    if (!waiting.wants_a_worker()) return {};
    if (plan.has_isolation && !std::ranges::all_of(slots_, &WorkerSlot::is_idle))
      return {.obstacles = {{ClassQueue::Obstacle::Kind::isolation}}};
    const std::size_t session = ++sessions_;
    if (plan.class_locks != nullptr &&
        !locks_.begin_session(session, id_of({plan.definition->name, {}, {}}), *plan.class_locks))
      return {.obstacles = wait_in_line(session, in_line)};
    WorkerSlot* slot = slot_for(waiting);
    if (slot == nullptr) {
      locks_.end_session(session);
      break;
    }
    assign_class(*slot, position, session);
  }
  return {.ends_round = true};
}

// Returns the locks that the session lacks. Only the first few classes stay in line, because each one reserves names
// that can block further classes, and every round would otherwise have to follow that chain to its end.
std::vector<ClassQueue::Obstacle> Supervisor::wait_in_line(std::size_t session, std::vector<std::size_t>& in_line) {
  constexpr std::size_t most_classes_in_line = 8;
  std::vector<ClassQueue::Obstacle> obstacles;
  for (std::string& name : locks_.missing_names(session))
    obstacles.push_back({ClassQueue::Obstacle::Kind::lock, std::move(name)});
  if (in_line.size() < most_classes_in_line) {
    in_line.push_back(session);
  } else {
    locks_.end_session(session);
  }
  return obstacles;
}

bool Supervisor::is_last_class_of_worker(const ClassDispatch& dispatch) const {
  return !run_->options.reuse_forks || dispatch.results.plan.definition->options.own_process;
}

void Supervisor::assign_class(WorkerSlot& slot, std::size_t position, std::size_t session) {
  ClassDispatch& waiting = classes_.at(position);
  const ClassPlan& plan = waiting.results.plan;
  slot.class_position = position;
  slot.dispatch = &waiting;
  slot.session = {session, slot.worker->first_thread()};
  slot.is_leaving = is_last_class_of_worker(waiting);
  slot.worker->record().forget_latches();
  Assignment assignment = assignment_for(*run_, plan, slot.is_leaving);
  if (purpose_ == Launcher::Purpose::forks && plan.class_locks != nullptr)
    assignment.members = locks_.take_members(session);
  waiting.begin(slot.session, assignment);
  slot.worker->send(assignment);
  // A class with no supplier has one argument with no name, so the worker gets its batch without having to ask.
  if (Supplied only{{""}}; !plan.definition->has_supplier()) on(slot, only);
}

Supervisor::WorkerSlot* Supervisor::slot_for(ClassDispatch& waiting) {
  const auto idle = std::ranges::find_if(slots_, &WorkerSlot::is_idle);
  const ClassDefinition& definition = *waiting.results.plan.definition;
  // An expected crash must not take the shared fixtures of earlier classes with it: nothing could make up for those.
  if (idle != slots_.end() && !definition.options.own_process && !run_->expectations.may_end_process(definition))
    return &*idle;
  if (slots_.size() >= most_workers_) {
    const auto is_making_room = [](const WorkerSlot& slot) { return slot.dispatch == nullptr && slot.is_leaving; };
    if (idle != slots_.end() && std::none_of(slots_.begin(), slots_.end(), is_making_room)) dismiss(*idle);
    return nullptr;
  }
  try {
    const ClassDefinition* only_class = is_last_class_of_worker(waiting) ? &definition : nullptr;
    return &slots_.emplace_back(launcher_->start(*run_, purpose_, only_class, narrowed_pools_), *run_);
  } catch (const Error& error) {
    if (slots_.empty()) {
      run_->key_usage.note_lost_process();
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
  for (auto next = classes_.begin(); next != classes_.end();) {
    auto& [position, waiting] = *next++;
    if (!waiting.is_open()) finish_class(position, halt_ ? *halt_ : run_->stop_cause());
  }
}

void Supervisor::finish_class(std::size_t position, const SkipCause& cause) {
  classes_.at(position).finish(cause);
  classes_.erase(position);
  queue_.remove(position);
}

}  // namespace argosy::detail
