#include "platform/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <thread>
#include <vector>

namespace argosy::detail::platform {
namespace {

struct Group {
  bool version_2 = false;
  std::string path;
};

bool lists_cpu(const std::string& comma_separated) {
  return ("," + comma_separated + ",").find(",cpu,") != std::string::npos;
}

// Where both versions are mounted, a version 1 line for the cpu controller decides.
std::optional<Group> own_group(const std::string& root) {
  std::ifstream file(root + "/proc/self/cgroup");
  std::optional<Group> group;
  std::string id;
  std::string controllers;
  std::string path;
  while (std::getline(file, id, ':') && std::getline(file, controllers, ':') && std::getline(file, path)) {
    if (lists_cpu(controllers)) return Group{false, path};
    if (controllers.empty()) group = Group{true, path};
  }
  return group;
}

struct Mount {
  std::string hidden_prefix;
  std::string point;
};

std::optional<Mount> mount_of(const std::string& root, const Group& group) {
  std::ifstream file(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    Mount mount;
    std::string field;
    fields >> field >> field >> field >> mount.hidden_prefix >> mount.point;
    while (fields >> field && field != "-") {
    }
    std::string type;
    std::string options;
    fields >> type >> field >> options;
    if (group.version_2 ? type == "cgroup2" : type == "cgroup" && lists_cpu(options)) return mount;
  }
  return std::nullopt;
}

std::optional<double> quota_in(const std::string& directory, bool version_2) {
  long long quota = 0;
  long long period = 0;
  if (version_2) {
    std::ifstream(directory + "/cpu.max") >> quota >> period;
  } else {
    std::ifstream(directory + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(directory + "/cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<double>(quota) / static_cast<double>(period);
}

std::size_t cores_by_affinity() {
#ifdef __linux__
  constexpr std::size_t most_sets = 1024;
  for (std::size_t sets = 1; sets <= most_sets; sets *= 2) {
    std::vector<cpu_set_t> mask(sets);
    const std::size_t bytes = sets * sizeof(cpu_set_t);
    if (sched_getaffinity(0, bytes, mask.data()) == 0) return static_cast<std::size_t>(CPU_COUNT_S(bytes, mask.data()));
    if (errno != EINVAL) break;
  }
#endif
  return std::thread::hardware_concurrency();
}

}  // namespace

std::optional<double> cgroup_quota(const std::string& root) {
  const std::optional<Group> group = own_group(root);
  if (!group) return std::nullopt;
  const std::optional<Mount> mount = mount_of(root, *group);
  if (!mount) return std::nullopt;

  std::string below = group->path;
  if (mount->hidden_prefix != "/" && below.starts_with(mount->hidden_prefix))
    below.erase(0, mount->hidden_prefix.size());
  const std::string top = root + mount->point;
  std::optional<double> smallest;
  while (true) {
    const std::optional<double> quota = quota_in(top + below, group->version_2);
    if (quota && (!smallest || *quota < *smallest)) smallest = quota;
    const std::size_t slash = below.rfind('/');
    if (slash == std::string::npos) return smallest;
    below.erase(slash);
  }
}

std::size_t usable_cores() {
  std::size_t cores = cores_by_affinity();
  if (const std::optional<double> quota = cgroup_quota("")) cores = std::min(cores, static_cast<std::size_t>(*quota));
  return std::max<std::size_t>(cores, 1);
}

}  // namespace argosy::detail::platform
