// The helpers that several parts of undisturbed_subject.cpp use.
#pragma once

#include <argosy/child_process.hpp>
#include <argosy/temporary_directory.hpp>

#include <sys/resource.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <utility>

#include "../../support/journal.hpp"

inline sigset_t set_of(int number) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, number);
  return set;
}

// Returns the earlier limit.
inline rlim_t set_soft_limit(int resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  const rlim_t before = std::exchange(limit.rlim_cur, value);
  setrlimit(resource, &limit);
  return before;
}

inline void start_helpers(const argosy::Context& context) {
  argosy::start_process(context, argosy::Command("sleep", {"1000"}).directory(argosy::temporary_directory(context)));
}

template <class Function>
std::string written_to(int descriptor, const Function& print) {
  std::FILE* file = std::tmpfile();
  REQUIRE(file != nullptr);
  const int saved = dup(descriptor);
  dup2(fileno(file), descriptor);
  print();
  dup2(saved, descriptor);
  close(saved);
  std::array<char, 64> text{};
  CHECK(pread(fileno(file), text.data(), text.size() - 1, 0) >= 0);
  std::fclose(file);
  return text.data();
}
