#include "platform/program.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <sstream>

#include "platform/environment.hpp"

namespace argosy::detail::platform {
namespace {

bool is_executable_file(const std::string& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && access(path.c_str(), X_OK) == 0;
}

}  // namespace

std::string find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) {
    if (is_executable_file(name)) return name;
    throw Error(fmt::format("there is no program \"{}\"", name));
  }
  std::istringstream folders(environment_variable("PATH").value_or("/usr/local/bin:/usr/bin:/bin"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (std::string path = (folder.empty() ? "." : folder) + "/" + name; is_executable_file(path)) return path;
  }
  throw Error(fmt::format("there is no program \"{}\" on the PATH", name));
}

}  // namespace argosy::detail::platform
