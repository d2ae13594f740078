// Gathers the settings from the flags, the environment, the settings file and the program's defaults.
#pragma once

#include <string>

#include "cli/program.hpp"
#include "settings/command_line.hpp"

namespace argosy::detail {

/// Throws an Error of one line.
Settings load_settings(const Invocation& invocation, const CommandLine& line);

/// The text of --print-config: a settings file, with each value's origin as a comment.
std::string describe_settings(const Settings& settings);

}  // namespace argosy::detail
