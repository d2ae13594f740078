// One start of a test program, from its command line to its exit code.
#pragma once

#include <argosy/reporter.hpp>

#include <map>
#include <string>
#include <vector>

#include "registry/declaration.hpp"
#include "settings/settings.hpp"

namespace argosy::detail {

/// After an interrupt it is 128 plus the signal.
using ExitCode = int;

inline constexpr ExitCode exit_passed = 0;
inline constexpr ExitCode exit_failed = 1;
inline constexpr ExitCode exit_usage = 2;
inline constexpr ExitCode exit_nothing_selected = 3;

struct Invocation {
  /// The command line, with the program's name.
  std::vector<std::string> words;
  std::map<std::string, std::string> environment;
  std::vector<Entry> defaults;
  std::vector<Declaration> declarations;
  Sink& out;
  Sink& err;
  /// Get the events too.
  std::vector<Reporter*> listeners{};
  /// Which call of argosy::run it is, from 1.
  std::size_t ordinal = 1;

  /// Empty where it is not set.
  [[nodiscard]] std::string variable(const std::string& name) const {
    const auto found = environment.find(name);
    return found == environment.end() ? "" : found->second;
  }

  /// Without its folder.
  [[nodiscard]] std::string program_name() const {
    return words.empty() ? "tests" : words.front().substr(words.front().rfind('/') + 1);
  }
};

ExitCode run_program(const Invocation& invocation);

}  // namespace argosy::detail
