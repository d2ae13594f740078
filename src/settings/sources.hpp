// Gathers the settings from the flags, the environment, the settings file and the program's defaults.
#pragma once

#include <string>
#include <vector>

#include "settings/command_line.hpp"
#include "settings/invocation.hpp"

namespace argosy::detail {

/// Returns the settings in force. `from_build_system` has those that a build system's variables stand for, which
/// outrank the settings file. Throws an Error with a message of one line if a setting is wrong.
Settings load_settings(const Invocation& invocation, const CommandLine& line,
                       const std::vector<SettingEntry>& from_build_system);

/// Returns the text of --print-config. It is a settings file, with the origin of each value as a comment.
std::string describe_settings(const Settings& settings);

}  // namespace argosy::detail
