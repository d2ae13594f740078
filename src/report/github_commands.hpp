// Keeps the names and the output of tests from being run as commands when GitHub Actions reads a report in its log.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Escapes everything that GitHub Actions would run as a workflow command: "##[" anywhere, and "::" at the start of a
/// line, even after white space. `hash` and `colon` are how the format of the report spells those two characters.
std::string without_commands(std::string_view text, std::string_view hash = "\\x23", std::string_view colon = "\\x3a");

}  // namespace argosy::detail
