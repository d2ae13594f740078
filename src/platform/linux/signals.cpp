#include "platform/signals.hpp"

#include <cstring>

namespace argosy::detail::platform {

std::string signal_name(int signal) {
  const char* name = sigabbrev_np(signal);
  return name != nullptr ? std::string("SIG") + name : "signal " + std::to_string(signal);
}

}  // namespace argosy::detail::platform
