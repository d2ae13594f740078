// Collects what one attempt of a test gives to CHECK_AGREES.
#pragma once

#include <argosy/events.hpp>

#include <utility>
#include <vector>

namespace argosy::detail {

class AgreedValues {
 public:
  /// The limits keep a test's result well below the longest line that a JSON report may have.
  static constexpr std::size_t max_value_size = std::size_t{1} << 20U;
  static constexpr std::size_t max_total_size = 8 * max_value_size;
  static constexpr std::size_t max_name_size = 200;
  static constexpr std::size_t max_count = 10'000;

  /// Returns false, and adds nothing, if the values would pass max_count or max_total_size. Call it inside
  /// with_current_test(), which keeps other threads out.
  bool add(AgreedValue value) {
    if (values_.size() == max_count || size_ + value.text.size() > max_total_size) return false;
    size_ += value.text.size();
    values_.push_back(std::move(value));
    return true;
  }

  /// Returns the values in the order in which they were added. The test's scope must have been closed.
  std::vector<AgreedValue> take() { return std::exchange(values_, {}); }

 private:
  std::vector<AgreedValue> values_;
  std::size_t size_ = 0;
};

}  // namespace argosy::detail
