#include "schedule/pool.hpp"

#include <system_error>

#include "platform/crash.hpp"

namespace argosy::detail {

Pool::Pool(Limits limits, OnWaited on_waited)
    : on_waited_(std::move(on_waited)), workers_(1), scheduler_(limits, *this) {}

Pool::~Pool() { join(); }

void Pool::join() {
  {
    const std::lock_guard lock(mutex_);
    for (ThreadId thread = 1; thread < workers_.size(); ++thread) assign(thread, {});
  }
  for (Worker& worker : workers_) {
    if (worker.thread.joinable()) worker.thread.join();
  }
}

void Pool::run_children(ThreadId thread, const Children& children, ParentScope& parent) {
  std::unique_lock lock(mutex_);
  scheduler_.await_children(thread, children, parent);
  work(thread, lock);
  // Those that were cancelled while they waited.
  waiting_since_.erase(waiting_since_.lower_bound({&parent, 0}), waiting_since_.upper_bound({&parent, unlimited}));
}

void Pool::stop_siblings(ThreadId thread) {
  const std::lock_guard lock(mutex_);
  scheduler_.stop_siblings(thread);
}

void Pool::stop() {
  const std::lock_guard lock(mutex_);
  scheduler_.stop();
}

void Pool::wait_outside(ThreadId thread, FunctionRef<void()> ask) {
  std::unique_lock lock(mutex_);
  ask();
  scheduler_.suspend();
  work(thread, lock);
}

void Pool::wake(ThreadId thread) {
  const std::lock_guard lock(mutex_);
  ++wakes_;
  scheduler_.wake(thread);
}

void Pool::note_all_suspended() {
  if (on_all_waiting_ && written_off_ == 0) on_all_waiting_(wakes_);
}

void Pool::write_off() {
  const std::lock_guard lock(mutex_);
  ++written_off_;
  scheduler_.suspend();
}

bool Pool::is_spent() {
  const std::lock_guard lock(mutex_);
  return scheduler_.busy() == 0 && scheduler_.suspended() == written_off_;
}

bool Pool::add_thread() {
  const ThreadId id = workers_.size();
  Worker& worker = workers_.emplace_back();
  try {
    worker.thread = std::thread([this, id] {
      platform::give_thread_a_signal_stack();
      std::unique_lock lock(mutex_);
      work(id, lock);
    });
    return true;
  } catch (const std::system_error&) {
    workers_.pop_back();
    return false;
  }
}

void Pool::assign(ThreadId thread, Task task) {
  workers_[thread].task = std::move(task);
  workers_[thread].assigned.notify_one();
}

void Pool::note_waiting(const Family& family, std::size_t index) {
  waiting_since_.try_emplace({&family, index}, Clock::now());
}

void Pool::work(ThreadId thread, std::unique_lock<std::mutex>& lock) {
  Worker& worker = workers_[thread];
  while (true) {
    while (!worker.task) worker.assigned.wait(lock);
    const Task task = std::move(*worker.task);
    worker.task.reset();
    if (task.family == nullptr) return;
    const auto wait = waiting_since_.extract({task.family, task.index});
    lock.unlock();
    auto& parent = *static_cast<ParentScope*>(task.family);
    if (wait) on_waited_(parent.subject_of_child(task.index), wait.mapped(), thread);
    parent.run_child(thread, task.index, task.cycle);
    lock.lock();
    scheduler_.finish(thread);
  }
}

}  // namespace argosy::detail
