// Writes to the standard output and error of this process. A stream's real destination is where the stream went before
// any Redirection.
#pragma once

#include <cstddef>
#include <string_view>

namespace argosy::detail::platform {

/// The standard output and the standard error. The values 0 and 1 serve as array indices.
enum class Stream : unsigned char { output, error };

/// Returns the width in columns of the stream's real destination, or 0 if that is not a terminal.
std::size_t terminal_width(Stream stream);

/// Writes to the stream's real destination, and returns whether all the text was written. If the stream is not
/// redirected, its C stream is flushed first, to keep the output in order. A closed pipe raises no signal, since the
/// signal would end the process before its teardowns.
bool write(Stream stream, std::string_view text);

/// Does the same as write(), but never flushes a C stream, and so is safe in a signal handler.
void write_from_signal_handler(Stream stream, std::string_view text);

/// Remembers the files that the two streams lead to now, for has_been_replaced().
void remember_stream_files();

/// Returns whether other code has closed the stream or pointed it at another file since remember_stream_files(). This
/// takes one system call.
bool has_been_replaced(Stream stream);

/// Returns whether the C stream stdout or stderr has output in its buffer. Takes no lock.
bool has_unflushed_output(Stream stream = Stream::output);

/// Flushes the C stream stdout and returns true, or returns false if another thread has that stream locked.
bool try_to_flush_output();

/// Puts a placeholder in the place of each closed standard stream, so that a file which is opened later does not become
/// that stream. Writing to the stream still fails.
void occupy_closed_streams();

}  // namespace argosy::detail::platform
