// Tells the reporters that time passes while nothing else happens.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "platform/process.hpp"
#include "run/run_state.hpp"

namespace argosy::detail {

class Ticker {
 public:
  explicit Ticker(RunState& run) : thread_(platform::start_service_thread([this, &run] { tick(run); })) {}
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;

  ~Ticker() {
    {
      const std::lock_guard lock(mutex_);
      stopped_ = true;
    }
    stopping_.notify_one();
    if (thread_.joinable()) thread_.join();
  }

 private:
  void tick(RunState& run) {
    constexpr std::chrono::milliseconds interval{100};
    std::unique_lock lock(mutex_);
    while (!stopping_.wait_for(lock, interval, [this] { return stopped_; })) run.bus.publish(Tick{run.now()});
  }

  std::mutex mutex_;
  std::condition_variable stopping_;
  bool stopped_ = false;
  std::thread thread_;
};

}  // namespace argosy::detail
