// Ports on the loopback interface.
#pragma once

#include <cstdint>

#include "platform/descriptors.hpp"

namespace argosy::detail::platform {

struct ReservedPort {
  std::uint16_t number;
  /// Other reservations pass the port by while this is open, in all processes.
  Descriptor claim;
};

/// Throws an Error where there is none.
ReservedPort reserve_port();

/// Whether 127.0.0.1 takes a TCP connection there.
bool is_listening(std::uint16_t port);

}  // namespace argosy::detail::platform
