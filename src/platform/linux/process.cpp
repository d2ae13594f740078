#include "platform/process.hpp"

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <string>

namespace argosy::detail::platform {

void exit_now(int code) { std::_Exit(code); }

long process_id() { return getpid(); }

bool is_debugged(long process) {
  std::ifstream status("/proc/" + (process == process_id() ? "self" : std::to_string(process)) + "/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("TracerPid:")) return !line.ends_with("\t0");
  }
  return false;
}

}  // namespace argosy::detail::platform
