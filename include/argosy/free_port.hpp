// A port that lasts as long as a scope.
#pragma once

#include <argosy/context.hpp>

#include <cstdint>

namespace argosy {

/// A port that is free on 127.0.0.1, for TCP and UDP. Until the context's scope ends, no other call gets it, in any
/// thread, worker or Argosy program on this machine. Throws an Error where there is none.
[[nodiscard]] ARGOSY_DETAIL_API std::uint16_t free_port(const Context& context);

}  // namespace argosy
