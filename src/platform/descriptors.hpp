// What the files of this folder share. Nothing outside it sees a descriptor.
#pragma once

#include <unistd.h>

#include <array>
#include <atomic>
#include <string_view>
#include <utility>

#include "platform/process.hpp"

namespace argosy::detail::platform {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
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

/// Where each Stream really goes, also while descriptors 1 and 2 are redirected.
extern std::array<std::atomic<int>, 2> real_descriptors;

inline int real_descriptor(Stream stream) { return real_descriptors.at(static_cast<std::size_t>(stream)); }

/// Returns 0 or the errno. A closed pipe or a file size limit raises no signal. Safe in a signal handler.
int write_all(int descriptor, std::string_view text);

}  // namespace argosy::detail::platform
