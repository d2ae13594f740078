#include "platform/ports.hpp"

#include <argosy/error.hpp>

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>

namespace argosy::detail::platform {
namespace {

constexpr unsigned lowest_port = 10'000;
constexpr unsigned port_limit = 65'536;

sockaddr_in loopback(std::uint16_t port) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return address;
}

// Empty where the address is taken.
template <class Address>
Descriptor bound_socket(int family, int type, const Address& address) {
  Descriptor made(socket(family, type | SOCK_CLOEXEC, 0));
  if (made && bind(made.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) return made;
  if (errno == EADDRINUSE) return Descriptor();
  throw Error("cannot look for a free port: " + std::generic_category().message(errno));
}

// A name in the abstract namespace has no file, and is free again however its process ends.
Descriptor claim(std::uint16_t port) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  ("argosy-port-" + std::to_string(port)).copy(&address.sun_path[1], sizeof address.sun_path - 1);
  return bound_socket(AF_UNIX, SOCK_DGRAM, address);
}

// A process that another thread has just forked holds a copy of each socket until its exec. With this option on both,
// neither that copy nor an old connection is in a server's way.
bool is_free(std::uint16_t port, int type) {
  const Descriptor probe = bound_socket(AF_INET, type, loopback(port));
  const int on = 1;
  return probe && setsockopt(probe.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0;
}

}  // namespace

// The kernel may give a port of its own range to any outgoing connection, before the server has bound it.
ReservedPort reserve_port() {
  constexpr unsigned fewest_ports = 1000;
  unsigned kernels_first = 0;
  std::ifstream("/proc/sys/net/ipv4/ip_local_port_range") >> kernels_first;
  const unsigned count = (kernels_first >= lowest_port + fewest_ports ? kernels_first : port_limit) - lowest_port;
  const unsigned start = std::random_device()() % count;
  for (unsigned tried = 0; tried < count; ++tried) {
    const auto port = static_cast<std::uint16_t>(lowest_port + ((start + tried) % count));
    Descriptor claimed = claim(port);
    if (claimed && is_free(port, SOCK_STREAM) && is_free(port, SOCK_DGRAM)) return {port, std::move(claimed)};
  }
  throw Error("there is no free port");
}

bool is_listening(std::uint16_t port) {
  const Descriptor probe(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (probe.get() < 0) return false;
  const timeval patience{1, 0};
  setsockopt(probe.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  const sockaddr_in address = loopback(port);
  return connect(probe.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

}  // namespace argosy::detail::platform
