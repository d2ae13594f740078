// Code that the benchmark programs of all frameworks share.
#pragma once

#include <chrono>
#include <cstdlib>
#include <string_view>
#include <thread>

/// Returns the environment variable SIZE if the variable WORK names this workload, and otherwise 0.
inline int size_of(std::string_view workload) {
  const char* chosen = std::getenv("WORK");
  const char* size = std::getenv("SIZE");
  return chosen != nullptr && size != nullptr && chosen == workload ? std::atoi(size) : 0;
}

/// With a size of 10, the set-up takes 200 ms and a test 10 ms.
inline void set_up(int size) { std::this_thread::sleep_for(std::chrono::milliseconds(20 * size)); }
inline void exercise(int size) { std::this_thread::sleep_for(std::chrono::milliseconds(size)); }

/// Returns the value, but hides it from the optimiser, which therefore cannot remove a check on it.
inline int opaque(int value) {
  asm volatile("" : "+r"(value));
  return value;
}

#define TEN_TIMES(define) \
  define(0) define(1) define(2) define(3) define(4) define(5) define(6) define(7) define(8) define(9)
