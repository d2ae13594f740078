// Everything that one call of argosy::run gets from the outside world.
#pragma once

#include <argosy/reporter.hpp>

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "registry/declaration.hpp"
#include "settings/settings.hpp"

namespace argosy::detail {

struct Invocation {
  /// The command line, beginning with the program's path.
  std::vector<std::string> words;
  std::map<std::string, std::string> environment;
  /// The settings that the program's own main function gives.
  std::vector<SettingEntry> defaults;
  std::vector<Declaration> declarations;
  Sink& out;
  Sink& err;
  /// Reporters that get the run's events in addition to those that --report asks for.
  std::vector<Reporter*> listeners{};
  /// Which call of argosy::run this is, counted from 1.
  std::size_t ordinal = 1;
  /// Returns true if a write to `out` has failed. It may be empty.
  std::function<bool()> has_output_failed{};

  /// Returns the value of an environment variable, or an empty string if it is not set.
  [[nodiscard]] std::string variable(const std::string& name) const {
    const auto found = environment.find(name);
    return found == environment.end() ? "" : found->second;
  }

  /// Returns the program's file name without its folder.
  [[nodiscard]] std::string program_name() const {
    return words.empty() ? "tests" : words.front().substr(words.front().rfind('/') + 1);
  }
};

}  // namespace argosy::detail
