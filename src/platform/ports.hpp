// Finds and probes ports on the loopback interface.
#pragma once

#include <cstdint>
#include <memory>

namespace argosy::detail::platform {

/// A port that was free for both TCP and UDP. While this object exists, no other ReservedPort in any process gets the
/// same port. The port itself is not bound, so a server can use it.
class ReservedPort {
 public:
  /// Picks a port at random. Throws an Error if no port is free.
  ReservedPort();
  ReservedPort(const ReservedPort&) = delete;
  ReservedPort& operator=(const ReservedPort&) = delete;
  /// Ends the reservation.
  ~ReservedPort();

  /// Returns the number of the port.
  [[nodiscard]] std::uint16_t number() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Returns whether 127.0.0.1 accepts a TCP connection on `port` within a second.
bool is_listening(std::uint16_t port);

}  // namespace argosy::detail::platform
