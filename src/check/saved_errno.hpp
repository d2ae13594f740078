// Keeps printing a value and recording a failure from changing errno, which the test's next check may look at.
#pragma once

#include <cerrno>

namespace argosy::detail {

/// Restores errno when it is destroyed.
class SavedErrno {
 public:
  SavedErrno() = default;
  SavedErrno(const SavedErrno&) = delete;
  SavedErrno& operator=(const SavedErrno&) = delete;
  SavedErrno(SavedErrno&&) = delete;
  SavedErrno& operator=(SavedErrno&&) = delete;
  ~SavedErrno() { errno = value_; }

 private:
  int value_ = errno;
};

}  // namespace argosy::detail
