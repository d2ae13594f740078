// Mutexes, semaphores and latches that tests find by name.
// A step that waits for one keeps its job, and Argosy does not watch these for deadlocks.
#pragma once

#include <argosy/detail/traits.hpp>

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <latch>
#include <limits>
#include <mutex>
#include <string_view>

namespace argosy {

/// Has the interface of std::counting_semaphore, which can miss a wake-up under contention in GCC 12's library.
class ARGOSY_DETAIL_API Semaphore {
 public:
  explicit Semaphore(std::ptrdiff_t permits) : permits_(permits) {}

  [[nodiscard]] static constexpr std::ptrdiff_t max() noexcept { return std::numeric_limits<std::ptrdiff_t>::max(); }

  /// Waits for a permit and takes it.
  void acquire();
  /// Takes a permit where one is free.
  [[nodiscard]] bool try_acquire();
  /// Gives permits back.
  void release(std::ptrdiff_t permits = 1);

  /// Waits at most this long for a permit.
  template <class Rep, class Period>
  [[nodiscard]] bool try_acquire_for(const std::chrono::duration<Rep, Period>& patience) {
    return try_acquire_until(std::chrono::steady_clock::now() + patience);
  }

  /// Waits until then for a permit.
  template <class Clock, class Duration>
  [[nodiscard]] bool try_acquire_until(const std::chrono::time_point<Clock, Duration>& deadline) {
    std::unique_lock lock(mutex_);
    if (!released_.wait_until(lock, deadline, [this] { return permits_ > 0; })) return false;
    --permits_;
    return true;
  }

 private:
  std::mutex mutex_;
  std::condition_variable released_;
  std::ptrdiff_t permits_;
};

/// The run's mutex of this name.
[[nodiscard]] ARGOSY_DETAIL_API std::mutex& keyed_mutex(std::string_view name);

/// The run's semaphore of this name. Throws an Error where `permits` is negative or differs from its first use.
[[nodiscard]] ARGOSY_DETAIL_API Semaphore& keyed_semaphore(std::string_view name, detail::Count permits);

/// The latch of this name for this pass over the tests. Throws an Error where `count` is negative or differs from its
/// first use, and where a retry finds it spent.
[[nodiscard]] ARGOSY_DETAIL_API std::latch& keyed_latch(std::string_view name, detail::Count count);

}  // namespace argosy
