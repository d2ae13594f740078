// Prints a value with nothing left out, so that two values can be compared by their texts.
#pragma once

#include <argosy/detail/writer.hpp>

#include <optional>
#include <string>

namespace argosy::detail {

struct WholeText {
  std::string text;
  /// Says why the text does not stand for the value. It is empty if the text does.
  std::string problem;
};

/// `limit` is the most bytes that the text may have, and is a whole number of MiB.
WholeText whole_text_for(Printable value, std::size_t limit);

/// While this thread is inside whole_text_for(), a user's printer may call argosy::to_text() for a member. This
/// function then prints that member whole too. At any other time it returns no value.
std::optional<std::string> text_for_part_of_whole(Printable value);

}  // namespace argosy::detail
