// The process's environment, standard streams and end.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

enum class Stream : unsigned char { output, error };

std::map<std::string, std::string> environment();

std::optional<std::string> variable(const std::string& name);
/// With no value, takes it away.
void set_variable(const std::string& name, const std::optional<std::string>& value);

/// In columns. 0 where the stream is no terminal.
std::size_t terminal_width(Stream stream);

/// Writes to the real stream, past any Redirection, and tells whether all of it went out. A closed pipe raises no
/// signal, which would end the process before its teardowns.
bool write(Stream stream, std::string_view text);

/// The same, for a signal handler: it does not flush the C streams first.
void write_in_handler(Stream stream, std::string_view text);

/// Whether the C stream stdout holds anything back. It takes no lock.
bool has_unflushed_output();

/// Flushes the C stream stdout, unless another thread has it locked.
bool try_to_flush_output();

/// Keeps a file that is opened later from taking the place of a closed standard stream. Writing to that still fails.
void occupy_closed_streams();

/// Ends the process, without destructors, exit handlers or flushing.
[[noreturn]] void exit_now(int code);

/// Tells this process from a child that a test forked.
long process_id();

/// Whether a debugger, or another tracer, is attached.
bool is_debugged(long process = process_id());

}  // namespace argosy::detail::platform
