// Owns file descriptors, and reads and writes through them.
#pragma once

#include <unistd.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace argosy::detail::platform {

/// Owns one file descriptor and closes it when destroyed or assigned to. A negative number means that it is empty.
class Descriptor {
 public:
  /// Takes ownership of `number`, which may be the -1 from a system call that failed.
  ///
  /// A new descriptor gets the number of a standard stream if a test has closed that stream. The test would then print
  /// into it, and replace it when it restores the stream. So such a descriptor is moved to a number above 2, and is
  /// closed at an exec. If that fails, this object is empty and errno says why. Safe in a signal handler.
  explicit Descriptor(int number = -1);
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    const Descriptor old(std::exchange(number_, other.release()));
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  /// Returns the number, and keeps ownership.
  [[nodiscard]] int get() const { return number_; }
  /// Returns the number, and passes ownership to the caller.
  int release() { return std::exchange(number_, -1); }
  /// Returns whether this object owns a descriptor.
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// A new pipe, whose ends are closed at an exec. Both ends are empty if the system could not create the pipe.
struct Pipe {
  /// What a read does if the pipe is empty. Writes always block if the pipe is full.
  enum class Reads : unsigned char { blocking, non_blocking };

  explicit Pipe(Reads reads = Reads::blocking);

  Descriptor read_end;
  Descriptor write_end;
};

/// Returns a new file that has no name and lives in memory, or an empty Descriptor if the system could not create it.
Descriptor memory_file();

/// Returns a file's bytes from `offset` to its end, without using or moving the file position. Returns an empty text if
/// the file cannot be read.
std::string read_from(int descriptor, std::size_t offset);

/// Returns how many bytes can be read from a pipe now. Safe in a signal handler.
std::size_t bytes_in_pipe(int descriptor);

/// Closes all descriptors of the calling thread except those in `kept`, which must be in ascending order. Negative
/// numbers are ignored. Safe in a signal handler.
void close_all_descriptors_except(std::span<const int> kept);

/// Writes all of `text`, and blocks if necessary. Returns 0, or the errno of a failure. A closed pipe or a limit on
/// file sizes raises no signal. Safe in a signal handler.
int write_all(int descriptor, std::string_view text);

}  // namespace argosy::detail::platform
