// Runs binutils' addr2line, which reads a module's debug information.
#pragma once

#include <string>
#include <vector>

#include "platform/symbols.hpp"

namespace argosy::detail::platform {

/// Looks up `offsets`, which are hexadecimal numbers, in the executable or shared library at `module`. Returns a list
/// for each offset, with one Symbol for each level of inlining, whose unknown parts are empty. Returns fewer lists, or
/// none, if addr2line is missing, fails or takes more than ten seconds.
std::vector<std::vector<Symbol>> run_addr2line(const std::string& module, const std::vector<std::string>& offsets);

}  // namespace argosy::detail::platform
