// Descriptors, pipes and files in memory. Code outside this folder only holds them and hands them back.
#pragma once

#include <unistd.h>

#include <array>
#include <atomic>
#include <string>
#include <string_view>
#include <utility>

#include "platform/process.hpp"

namespace argosy::detail::platform {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    const Descriptor old(std::exchange(number_, other.release()));
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  [[nodiscard]] int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// Both ends are empty where the system refused.
struct Pipe {
  explicit Pipe(bool reads_block = true);

  Descriptor from;
  Descriptor into;
};

/// A file with no name. Empty where the system refused.
Descriptor memory_file();

/// A file's bytes from `offset` on, whatever its position.
std::string read_from(int descriptor, std::size_t offset);

/// How many bytes a pipe holds. Safe in a signal handler.
std::size_t bytes_in_pipe(int descriptor);

/// Where each Stream really goes, also while descriptors 1 and 2 are redirected.
extern std::array<std::atomic<int>, 2> real_descriptors;

inline int real_descriptor(Stream stream) { return real_descriptors.at(static_cast<std::size_t>(stream)); }

/// Returns 0 or the errno. A closed pipe or a file size limit raises no signal. Safe in a signal handler.
int write_all(int descriptor, std::string_view text);

}  // namespace argosy::detail::platform
