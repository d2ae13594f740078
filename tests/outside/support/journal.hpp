// Lets the subjects tell a test what happened, in all of their processes and in order.
#pragma once

#include <argosy/argosy.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

inline std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// Appends "pid text".
inline void note(const std::string& text) {
  const std::string line = std::to_string(getpid()) + " " + text + "\n";
  const int file = open(variable("JOURNAL").c_str(), O_WRONLY | O_APPEND | O_CREAT, 0600);
  if (write(file, line.data(), line.size()) < 0) std::abort();
  close(file);
}

inline int times_noted(const std::string& text) {
  std::ifstream file(variable("JOURNAL"));
  int count = 0;
  for (std::string line; std::getline(file, line);) count += line.substr(line.find(' ') + 1) == text ? 1 : 0;
  return count;
}

inline void await_note(const std::string& text, int count = 1) {
  for (int tries = 0; times_noted(text) < count; ++tries) {
    REQUIRE(tries < 12'000);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

/// Returns once `count` have come.
inline void meet(const std::string& place, int count) {
  note(place);
  await_note(place, count);
}

[[noreturn]] inline void hang() {
  while (true) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

/// A real fault, which no sanitizer's check comes before.
__attribute__((noinline, no_sanitize("address", "undefined", "thread"))) inline void write_to_nowhere() {
  static volatile int* volatile nowhere = nullptr;
  *nowhere = 1;  // NOLINT(clang-analyzer-core.NullDereference)
}
