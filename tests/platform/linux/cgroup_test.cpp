#include "platform/linux/cgroup.hpp"

#include "support/catch.hpp"

#include <filesystem>
#include <fstream>
#include <map>
#include <random>

namespace {

namespace fs = std::filesystem;

// Writes the files below a new folder, and returns the quota that is read with that folder as the root.
std::optional<double> quota_with(const std::map<std::string, std::string>& files) {
  const fs::path root = fs::temp_directory_path() / ("argosy-cgroup-" + std::to_string(std::random_device()()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  const std::optional<double> quota = argosy::detail::platform::cgroup_quota(root);
  fs::remove_all(root);
  return quota;
}

const std::string version_2_mount = "30 25 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

}  // namespace

TEST_CASE("the smallest quota of a version 2 group and its ancestors counts") {
  CHECK(quota_with({{"proc/self/cgroup", "0::/a/b\n"},
                    {"proc/self/mountinfo", version_2_mount},
                    {"sys/fs/cgroup/a/b/cpu.max", "max 100000\n"},
                    {"sys/fs/cgroup/a/cpu.max", "150000 100000\n"},
                    {"sys/fs/cgroup/cpu.max", "400000 100000\n"}}) == 1.5);
}

TEST_CASE("a version 1 cpu controller takes precedence, and its path is relative to the mounted group") {
  CHECK(quota_with({{"proc/self/cgroup", "0::/\n3:cpuset:/x\n2:cpu,cpuacct:/docker/1/job\n"},
                    {"proc/self/mountinfo", version_2_mount + "31 25 0:27 / /set rw - cgroup cgroup rw,cpuset\n" +
                                                "32 25 0:28 /docker/1 /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"},
                    {"sys/fs/cgroup/cpu.max", "10000 100000\n"},
                    {"cpu/job/cpu.cfs_quota_us", "50000\n"},
                    {"cpu/job/cpu.cfs_period_us", "100000\n"},
                    {"cpu/cpu.cfs_quota_us", "-1\n"},
                    {"cpu/cpu.cfs_period_us", "100000\n"}}) == 0.5);
}

TEST_CASE("missing files mean no quota") {
  CHECK_FALSE(quota_with({}));
  CHECK_FALSE(quota_with({{"proc/self/cgroup", "0::/\n"}, {"proc/self/mountinfo", version_2_mount}}));
}
