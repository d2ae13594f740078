// Remembers where the standard output and error really go while a Redirection has replaced descriptors 1 and 2.
#pragma once

#include "platform/standard_streams.hpp"

namespace argosy::detail::platform {

/// Returns the descriptor that the C library and child processes use for `stream`, which is 1 or 2.
int standard_descriptor(Stream stream);

/// Returns the descriptor of the stream's real destination. Safe in a signal handler.
int real_descriptor(Stream stream);

/// Changes what real_descriptor() returns. The caller keeps ownership of `descriptor`.
void set_real_descriptor(Stream stream, int descriptor);

}  // namespace argosy::detail::platform
