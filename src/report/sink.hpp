// Where a reporter's text goes.
#pragma once

#include <string_view>

namespace argosy::detail {

class Sink {
 public:
  virtual ~Sink() = default;
  /// One call's text goes out in one piece.
  virtual void write(std::string_view text) = 0;
};

}  // namespace argosy::detail
