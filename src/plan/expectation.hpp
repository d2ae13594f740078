// What a line of an expectations file, or a `.known_failure()`, says about the tests that it matches.
#pragma once

#include <string>

namespace argosy::detail {

struct TestExpectation {
  enum class Kind : unsigned char { fail, crash, timeout, flaky, skip };

  Kind kind = Kind::fail;
  std::string pattern;
  std::string why;
  /// The file and the line that state the expectation, as "file:line".
  std::string origin;
};

}  // namespace argosy::detail
