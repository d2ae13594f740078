#include "platform/linux/cgroup.hpp"

#include <fstream>
#include <sstream>

namespace argosy::detail::platform {
namespace {

struct Cgroup {
  bool version_2 = false;
  std::string path;
};

struct CgroupMount {
  // The cgroup that appears at the mount point. In a container, this is often not the root of the hierarchy.
  std::string mounted_cgroup;
  std::string mount_point;
};

bool lists_cpu(const std::string& comma_separated) {
  return ("," + comma_separated + ",").find(",cpu,") != std::string::npos;
}

// Each line of the file is "id:controllers:path", and the line for version 2 names no controller. If both versions are
// in use, a version 1 line for the cpu controller takes precedence.
std::optional<Cgroup> own_cgroup(const std::string& root) {
  std::ifstream file(root + "/proc/self/cgroup");
  std::optional<Cgroup> group;
  std::string id;
  std::string controllers;
  std::string path;
  while (std::getline(file, id, ':') && std::getline(file, controllers, ':') && std::getline(file, path)) {
    if (lists_cpu(controllers)) return Cgroup{false, path};
    if (controllers.empty()) group = Cgroup{true, path};
  }
  return group;
}

// Each line of the file is "id parent device root mount-point ... - type source options".
std::optional<CgroupMount> mount_of(const std::string& root, const Cgroup& group) {
  std::ifstream file(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    CgroupMount mount;
    std::string skipped;
    fields >> skipped >> skipped >> skipped >> mount.mounted_cgroup >> mount.mount_point;
    while (fields >> skipped && skipped != "-") {
    }
    std::string type;
    std::string options;
    fields >> type >> skipped >> options;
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

}  // namespace

std::optional<double> cgroup_quota(const std::string& root) {
  const std::optional<Cgroup> group = own_cgroup(root);
  if (!group) return std::nullopt;
  const std::optional<CgroupMount> mount = mount_of(root, *group);
  if (!mount) return std::nullopt;

  std::string relative_path = group->path;
  if (mount->mounted_cgroup != "/" && relative_path.starts_with(mount->mounted_cgroup))
    relative_path.erase(0, mount->mounted_cgroup.size());
  const std::string top = root + mount->mount_point;
  std::optional<double> smallest;
  while (true) {
    const std::optional<double> quota = quota_in(top + relative_path, group->version_2);
    if (quota && (!smallest || *quota < *smallest)) smallest = quota;
    const std::size_t slash = relative_path.rfind('/');
    if (slash == std::string::npos) return smallest;
    relative_path.erase(slash);
  }
}

}  // namespace argosy::detail::platform
