// Finds the function names and source lines for the addresses of a stack.
#pragma once

#include <string>
#include <vector>

#include "platform/frames.hpp"

namespace argosy::detail::platform {

/// One line of a stack trace.
struct Symbol {
  /// The demangled name of the function, or empty if the name is not known.
  std::string function;
  /// The best description of the place that is known: "file:line", "module+0x1f" or the bare address.
  std::string place;
};

/// Returns a description of which files this process has loaded at which addresses, to be passed to symbols_of().
std::string own_memory_map();

/// Returns a Symbol for each frame and for each call that was inlined into it, innermost first. `memory_map` must come
/// from the process that the frames came from. On Linux, names and lines need binutils' addr2line on the PATH.
std::vector<Symbol> symbols_of(const Frames& frames, const std::string& memory_map);

}  // namespace argosy::detail::platform
