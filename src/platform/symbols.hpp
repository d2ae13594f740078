// Gives names and lines to the addresses of a stack.
#pragma once

#include <string>
#include <vector>

#include "platform/frames.hpp"

namespace argosy::detail::platform {

struct Symbol {
  /// Empty where it is not known.
  std::string function;
  /// "file:line", or else "module+0x1f".
  std::string place;
};

/// What this process has mapped where.
std::string own_memory_map();

/// `memory_map` is that of the process that had the frames. Names need binutils' addr2line on the PATH.
std::vector<Symbol> symbols_of(const Frames& frames, const std::string& memory_map);

}  // namespace argosy::detail::platform
