// What a line of an expectations file says about the tests that it matches.
#pragma once

#include <string>

#include "results/known_failure.hpp"

namespace argosy::detail {

struct TestExpectation {
  ResultKinds kinds = result_kind::fail;
  /// The text of a valid Pattern, without quotes.
  std::string pattern;
  /// The comment of the line. It may be empty.
  std::string why;
  /// The place of the line, as "file:line".
  std::string origin;

  /// Returns true if the expected result can end the process of the test.
  [[nodiscard]] bool may_end_process() const { return (kinds & (result_kind::crash | result_kind::timeout)) != 0; }
};

}  // namespace argosy::detail
