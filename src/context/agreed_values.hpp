// Collects what one attempt of a test gives to CHECK_AGREES.
#pragma once

#include <argosy/events.hpp>

#include <mutex>
#include <utility>
#include <vector>

namespace argosy::detail {

/// All member functions are thread-safe.
class AgreedValues {
 public:
  void add(AgreedValue value) {
    const std::lock_guard lock(mutex_);
    values_.push_back(std::move(value));
  }

  /// Returns the values in the order in which they were added, and forgets them.
  std::vector<AgreedValue> take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(values_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<AgreedValue> values_;
};

}  // namespace argosy::detail
