#include "schedule/pool.hpp"

#include <system_error>

#include "platform/crash.hpp"
#include "platform/idle_thread.hpp"

namespace argosy::detail {

Pool::Pool(Limits limits, OnWaited on_waited, const ResourcePools& pools)
    : on_waited_(std::move(on_waited)), threads_(1), scheduler_(limits, *this, pools) {}

Pool::~Pool() { join(); }

void Pool::join() {
  {
    const std::lock_guard lock(mutex_);
    for (ThreadId thread = 1; thread < threads_.size(); ++thread) assign(thread, {});
  }
  for (PoolThread& pooled : threads_) {
    if (pooled.thread.joinable()) pooled.thread.join();
  }
}

void Pool::run_children(ThreadId thread, const Children& children, ParentScope& parent) {
  std::unique_lock lock(mutex_);
  scheduler_.await_children(thread, children, parent);
  run_tasks_until_resumed(thread, lock);
  // Children that were cancelled while they waited have left entries behind.
  waiting_since_.erase(waiting_since_.lower_bound({&parent, 0}), waiting_since_.upper_bound({&parent, unlimited}));
}

HeldMembers Pool::take_members(ThreadId thread) {
  const std::lock_guard lock(mutex_);
  return scheduler_.take_members(thread);
}

ResourcePools Pool::take_member_for_each_permit(ThreadId thread) {
  const std::lock_guard lock(mutex_);
  return scheduler_.take_member_for_each_permit(thread);
}

void Pool::stop_siblings(ThreadId thread) {
  const std::lock_guard lock(mutex_);
  scheduler_.stop_siblings(thread);
}

void Pool::stop() {
  const std::lock_guard lock(mutex_);
  scheduler_.stop();
}

void Pool::suspend_until_woken(ThreadId thread, FunctionRef<void()> ask) {
  std::unique_lock lock(mutex_);
  ask();
  scheduler_.suspend();
  run_tasks_until_resumed(thread, lock);
}

void Pool::wake(ThreadId thread) {
  const std::lock_guard lock(mutex_);
  ++wake_calls_;
  scheduler_.wake(thread);
}

void Pool::on_all_suspended() {
  if (on_all_waiting_) on_all_waiting_(wake_calls_);
}

void Pool::abandon_stuck_thread() {
  const std::lock_guard lock(mutex_);
  scheduler_.abandon_stuck_thread();
}

bool Pool::only_stuck_threads_remain() {
  const std::lock_guard lock(mutex_);
  return scheduler_.only_stuck_threads_remain();
}

bool Pool::add_thread() {
  const ThreadId id = threads_.size();
  PoolThread& pooled = threads_.emplace_back();
  try {
    pooled.thread = std::thread([this, id] {
      platform::give_thread_a_signal_stack();
      std::unique_lock lock(mutex_);
      run_tasks_until_resumed(id, lock);
    });
    return true;
  } catch (const std::system_error&) {
    threads_.pop_back();
    return false;
  }
}

void Pool::assign(ThreadId thread, Task task) {
  threads_[thread].task = std::move(task);
  threads_[thread].has_task.notify_one();
}

void Pool::on_child_waiting(const ScheduledParent& parent, std::size_t index) {
  waiting_since_.try_emplace({&parent, index}, Clock::now());
}

// A thread with no open scope is resumed only by join(), and then ends.
void Pool::run_tasks_until_resumed(ThreadId thread, std::unique_lock<std::mutex>& lock) {
  PoolThread& pooled = threads_[thread];
  while (true) {
    while (!pooled.task) {
      // The mutex is still held, so no other thread can have started a test that counts on this one being idle. A sole
      // thread takes no signal from any test, and must stay open to interrupts.
      std::optional<platform::IdleThread> idle;
      if (threads_.size() > 1) idle.emplace();
      pooled.has_task.wait(lock, [&] { return pooled.task.has_value(); });
    }
    const Task task = std::move(*pooled.task);
    pooled.task.reset();
    if (task.parent == nullptr) return;
    const auto wait = waiting_since_.extract({task.parent, task.index});
    lock.unlock();
    auto& parent = *static_cast<ParentScope*>(task.parent);
    if (wait) on_waited_(parent.subject_of_child(task.index), wait.mapped(), thread);
    parent.run_child(thread, task.index, task.cycle);
    lock.lock();
    scheduler_.finish(thread);
  }
}

}  // namespace argosy::detail
