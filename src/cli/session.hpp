// One start of a test program, from its command line to its exit code.
#pragma once

#include <string>
#include <vector>

#include "cli/settings.hpp"
#include "registry/declaration.hpp"
#include "report/sink.hpp"

namespace argosy::detail {

enum ExitCode : unsigned char { exit_passed = 0, exit_failed = 1, exit_usage = 2, exit_nothing_selected = 3 };

struct Session {
  /// The command line, with the program's name.
  std::vector<std::string> words;
  std::vector<Entry> defaults;
  std::vector<Declaration> declarations;
  Sink& out;
  Sink& err;
  bool out_is_terminal = false;
  /// Get the events too.
  std::vector<Reporter*> listeners{};
};

ExitCode run_session(const Session& session);

}  // namespace argosy::detail
