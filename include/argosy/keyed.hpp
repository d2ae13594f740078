/// @file
/// Mutexes, semaphores and latches that tests find by name.
///
/// A step that waits for one of these still counts against `--jobs`, and Argosy does not check them for deadlocks. Each
/// worker has its own objects, so use a declared lock to keep tests in different processes apart.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/traits.hpp>

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <latch>
#include <limits>
#include <mutex>
#include <string_view>

namespace argosy {

/// @addtogroup sharing
/// @{

/// A thread-safe counting semaphore with the interface of `std::counting_semaphore`.
///
/// Argosy has its own because the one in GCC 12's library can miss a wake-up under contention.
class ARGOSY_DETAIL_API Semaphore {
 public:
  /// Makes a semaphore that has `permits` free permits.
  explicit Semaphore(std::ptrdiff_t permits) : permits_(permits) {}

  /// Returns the largest number of permits that a semaphore can have.
  [[nodiscard]] static constexpr std::ptrdiff_t max() noexcept { return std::numeric_limits<std::ptrdiff_t>::max(); }

  /// Waits until a permit is free, and takes it.
  void acquire();
  /// Takes a permit if one is free, and returns whether it did. It does not wait for a permit.
  [[nodiscard]] bool try_acquire();
  /// Adds `permits` free permits, and wakes threads that wait for them.
  void release(std::ptrdiff_t permits = 1);

  /// Waits at most `timeout` for a permit, and returns whether it took one.
  template <class Rep, class Period>
  [[nodiscard]] bool try_acquire_for(const std::chrono::duration<Rep, Period>& timeout) {
    return try_acquire_until(std::chrono::steady_clock::now() + timeout);
  }

  /// Waits until `deadline` at the latest for a permit, and returns whether it took one.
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

/// Returns the mutex with the name `name`, and creates it on first use. Any thread may call this function.
/// @code
/// const std::lock_guard lock(argosy::keyed_mutex("journal"));
/// @endcode
[[nodiscard]] ARGOSY_DETAIL_API std::mutex& keyed_mutex(std::string_view name);

/// Returns the semaphore with the name `name`, and creates it with `permits` permits on first use. Any thread may call
/// this function.
/// @throws Error if `permits` is negative, or differs from the number at the first use of the name.
[[nodiscard]] ARGOSY_DETAIL_API Semaphore& keyed_semaphore(std::string_view name, detail::Count permits);

/// Returns the latch with the name `name`, and creates it with `count` on first use. Any thread may call this function.
/// @code
/// argosy::keyed_latch("both connected", 2).arrive_and_wait();
/// @endcode
/// Each pass of `--repeat` gets new latches.
/// @throws Error if `count` is negative, or differs from the count at the first use of the name. It also throws instead
///   of letting the test hang if the latch cannot work any more: if a retry, or the same test for another argument,
///   finds it already open, or if a test that used it was lost in a crash.
[[nodiscard]] ARGOSY_DETAIL_API std::latch& keyed_latch(std::string_view name, detail::Count count);

/// @}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
