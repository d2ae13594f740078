// The process's environment, standard streams and end.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

enum class Stream : unsigned char { output, error };

std::optional<std::string> environment_variable(const char* name);

bool is_terminal(Stream stream);

/// Writes after whatever the tests have buffered, and tells whether all of it went out. A closed pipe raises no
/// signal, which would end the process before its teardowns.
bool write(Stream stream, std::string_view text);

/// Flushes the C streams and ends the process, without destructors or exit handlers.
[[noreturn]] void exit_now(int code);

/// Tells this process from a child that a test forked.
long process_id();

}  // namespace argosy::detail::platform
