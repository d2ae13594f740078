// Splits the command line into settings and patterns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace argosy::detail {

struct CommandLine {
  std::string program;
  std::vector<Entry> entries;
  std::vector<std::string> patterns;
  /// The help or the version, to print in place of a run.
  std::optional<std::string> answer;
};

/// `words` begin with the program's name. Throws an Error of one line.
CommandLine parse_command_line(const std::vector<std::string>& words);

}  // namespace argosy::detail
