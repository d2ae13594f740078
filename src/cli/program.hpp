// One start of a test program, from its command line to its exit code.
#pragma once

#include "results/verdict.hpp"
#include "settings/invocation.hpp"

namespace argosy::detail {

/// Reads the settings, and then lists, runs or merges what they ask for. Returns the exit code.
ExitCode run_program(const Invocation& invocation);

}  // namespace argosy::detail
