/// @file
/// Reserves a network port until a scope ends.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/context.hpp>

#include <cstdint>

namespace argosy {

/// Returns a port that is free on 127.0.0.1, for both TCP and UDP.
///
/// Until the scope of `context` ends, no other call of this function returns the same port, in any thread, worker or
/// Argosy program on this machine. A program that does not use Argosy can still take the port. Any thread may call this
/// function.
/// @throws Error if no port is free.
/// @ingroup fixtures
[[nodiscard]] ARGOSY_DETAIL_API std::uint16_t free_port(const Context& context);

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
