// Compares the values that the arguments of one test gave to CHECK_AGREES, and describes a difference.
#pragma once

#include <argosy/events.hpp>

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

/// An AgreedValue whose texts are stored elsewhere. Equal texts must have the same address.
struct SharedValue {
  const std::string* name;
  const std::string* text;
  const std::string* file;
  int line;
};

/// What one argument gave in one pass of a test.
struct GivenValues {
  std::string argument;
  /// A test that has failed may not have reached all its checks, so only the values that it gave count.
  bool has_passed;
  std::vector<SharedValue> values;
};

/// Returns one failure for all the differences between the arguments, or nothing if they agree. The result does not
/// depend on the order of `arguments`. The reference need not be among them.
std::optional<Failure> compare_arguments(std::vector<const GivenValues*> arguments, std::string_view reference);

}  // namespace argosy::detail
