// Helpers for the test programs that the outside tests run. A program records what it does as notes in a journal: the
// file that the variable JOURNAL names. All of its processes append to that file, so the notes are in true order.
#pragma once

#include <argosy/argosy.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

/// Returns the value of an environment variable, or an empty string if it is not set.
inline std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// Appends a line with the process id and the text to the journal.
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

/// Waits until the journal has this note `count` times. The test fails if that takes more than about a minute.
inline void await_note(const std::string& text, int count = 1) {
  for (int tries = 0; times_noted(text) < count; ++tries) {
    REQUIRE(tries < 12'000);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

/// Waits until `count` callers, in any thread or process, have called this function with the same place.
inline void meet(const std::string& place, int count) {
  note(place);
  await_note(place, count);
}

[[noreturn]] inline void hang() {
  while (true) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

/// Causes a real segmentation fault. The attributes keep a sanitizer from reporting the write before it happens.
__attribute__((noinline, no_sanitize("address", "undefined", "thread"))) inline void write_to_nowhere() {
  static volatile int* volatile nowhere = nullptr;
  *nowhere = 1;  // NOLINT(clang-analyzer-core.NullDereference)
}
