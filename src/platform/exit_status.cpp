#include "platform/exit_status.hpp"

#include <fmt/format.h>

#include "platform/signals.hpp"

namespace argosy::detail::platform {

std::string ExitStatus::text() const {
  if (kind == Kind::unknown) return "ended";
  return kind == Kind::exited ? fmt::format("exited with code {}", number) : "was killed by " + signal_name(number);
}

}  // namespace argosy::detail::platform
