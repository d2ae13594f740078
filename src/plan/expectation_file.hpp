// The text form of an expectations file. Each line is blank, a comment, or `KEYWORD PATTERN  # why`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plan/expectation.hpp"

namespace argosy::detail {

/// A parsed file. It keeps the text too, so that an update can leave all other lines as they are.
struct ExpectationFile {
  /// All lines as UTF-8, without their line ends.
  std::vector<std::string> lines;
  std::vector<TestExpectation> expectations;
  /// For each expectation, its index in `lines`.
  std::vector<std::size_t> positions;
  /// Describes each line that may not mean what its author meant.
  std::vector<std::string> warnings;
  bool has_byte_order_mark = false;
  bool has_windows_line_ends = false;

  /// Returns the bytes of a file that has the given lines, and this file's byte-order mark and line ends.
  [[nodiscard]] std::string bytes_with(const std::vector<std::string>& new_lines) const;
};

/// Parses the bytes of the file `name`. Throws an Error that gives the file and the line of the first broken line.
ExpectationFile parse_expectations(std::string_view bytes, const std::string& name);

/// Returns a line that expects `kinds` of the test with this id. The comment is left out if `why` is empty.
std::string expectation_line(ResultKinds kinds, const std::string& test_id, std::string_view why);

/// Returns the line of an expectation with other keywords, and otherwise unchanged.
std::string with_keywords(const std::string& line, ResultKinds kinds);

}  // namespace argosy::detail
