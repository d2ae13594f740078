// Splits the command line into settings and patterns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace argosy::detail {

struct CommandLine {
  std::string program;
  std::vector<SettingEntry> entries;
  std::vector<std::string> patterns;
  /// The text of --help or --version. If it is set, the program prints it and runs no test.
  std::optional<std::string> help_or_version;
};

/// Parses `words`, of which the first is the name of the program. Throws an Error with a one-line message if a flag is
/// unknown or lacks its value.
CommandLine parse_command_line(const std::vector<std::string>& words);

}  // namespace argosy::detail
