#include "platform/linux/thread_settings.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>

#include <filesystem>
#include <fstream>

namespace argosy::detail::platform {

std::string inherited_settings_of(pid_t thread) {
  const std::string folder = fmt::format("/proc/self/task/{}/", thread);
  std::string settings =
      fmt::format("{} {}\n", getpriority(PRIO_PROCESS, static_cast<id_t>(thread)), sched_getscheduler(thread));
  for (const char* link : {"cwd", "root", "ns/cgroup", "ns/ipc", "ns/mnt", "ns/net", "ns/pid_for_children",
                           "ns/time_for_children", "ns/uts"}) {
    std::error_code ignored;
    settings += std::filesystem::read_symlink(folder + link, ignored).string() + '\n';
  }
  std::ifstream status(folder + "status");
  for (std::string line; std::getline(status, line);) {
    for (const char* name : {"Umask", "Uid", "Gid", "Groups", "Cap", "NoNewPrivs", "Seccomp", "Cpus_allowed"}) {
      if (line.starts_with(name)) settings += line + '\n';
    }
  }
  return settings;
}

}  // namespace argosy::detail::platform
