#include "platform/ports.hpp"

#include <argosy/error.hpp>

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {
namespace {

constexpr unsigned lowest_port = 10'000;

// Returns how many ports to choose from, starting at lowest_port. If enough remain, this leaves out the range from
// which the kernel picks the ports of outgoing connections, since a connection could take the port before the server.
unsigned candidate_port_count() {
  constexpr unsigned min_count = 1000;
  constexpr unsigned end_of_all_ports = 65'536;
  unsigned start_of_kernel_range = 0;
  std::ifstream("/proc/sys/net/ipv4/ip_local_port_range") >> start_of_kernel_range;
  return (start_of_kernel_range >= lowest_port + min_count ? start_of_kernel_range : end_of_all_ports) - lowest_port;
}

sockaddr_in loopback_address(std::uint16_t port) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return address;
}

// Returns an empty Descriptor if the address is in use, and throws an Error for any other failure.
template <class Address>
Descriptor bound_socket(int family, int type, const Address& address) {
  Descriptor made(socket(family, type | SOCK_CLOEXEC, 0));
  if (made && bind(made.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) return made;
  // NOLINTNEXTLINE(clang-analyzer-unix.Errno): `made` is empty only after a failure, which has set errno.
  if (errno == EADDRINUSE) return Descriptor();
  throw Error("cannot look for a free port: " + std::generic_category().message(errno));
}

// A reservation is a Unix socket that is named after the port. The name is in the abstract namespace, so it has no file
// and becomes free again however the process ends.
Descriptor try_to_reserve(std::uint16_t port) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  ("argosy-port-" + std::to_string(port)).copy(&address.sun_path[1], sizeof address.sun_path - 1);
  return bound_socket(AF_UNIX, SOCK_DGRAM, address);
}

// A process that another thread has just forked holds a copy of the probe until its exec. If both the probe and the
// server have SO_REUSEADDR, neither that copy nor an old connection keeps the server from binding the port.
bool is_port_free(std::uint16_t port, int type) {
  const Descriptor probe = bound_socket(AF_INET, type, loopback_address(port));
  const int on = 1;
  return probe && setsockopt(probe.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0;
}

}  // namespace

struct ReservedPort::State {
  std::uint16_t number = 0;
  Descriptor reservation;
};

ReservedPort::ReservedPort() : state_(std::make_unique<State>()) {
  const unsigned count = candidate_port_count();
  const unsigned start = std::random_device()() % count;
  for (unsigned tried = 0; tried < count; ++tried) {
    const auto port = static_cast<std::uint16_t>(lowest_port + ((start + tried) % count));
    Descriptor reservation = try_to_reserve(port);
    if (reservation && is_port_free(port, SOCK_STREAM) && is_port_free(port, SOCK_DGRAM)) {
      *state_ = {port, std::move(reservation)};
      return;
    }
  }
  throw Error("there is no free port");
}

ReservedPort::~ReservedPort() = default;

std::uint16_t ReservedPort::number() const { return state_->number; }

bool is_listening(std::uint16_t port) {
  const Descriptor probe(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (probe.get() < 0) return false;
  const timeval timeout{1, 0};
  setsockopt(probe.get(), SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
  const sockaddr_in address = loopback_address(port);
  return connect(probe.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

}  // namespace argosy::detail::platform
