#include "platform/directories.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <set>

#include "platform/guarded_process.hpp"
#include "platform/liveness_pipes.hpp"

namespace argosy::detail::platform {
namespace {

namespace fs = std::filesystem;

constexpr const char* janitor_script =
    R"(trap '' HUP INT QUIT TERM; read -r _; chmod -R u+rwx -- "$1"; rm -rf -- "$1")";

struct Existing {
  std::mutex mutex;
  std::set<fs::path> paths;
};

Existing& existing() {
  static auto* const instance = new Existing;
  return *instance;
}

void make_removable(const fs::path& folder) {
  std::error_code error;
  fs::permissions(folder, fs::perms::owner_all, fs::perm_options::add, error);
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (fs::is_directory(entry->symlink_status(error))) make_removable(entry->path());
  }
}

}  // namespace

std::string temporary_root() {
  for (const char* name : {"TEST_TMPDIR", "TMPDIR"}) {
    if (const char* value = std::getenv(name); value != nullptr && *value != '\0') return value;
  }
  return "/tmp";
}

TemporaryDirectory::TemporaryDirectory() {
  const std::string root = temporary_root();
  std::error_code error;
  path_ = (fs::canonical(root, error) / "argosy-XXXXXX").string();
  if (!error && mkdtemp(path_.data()) == nullptr) error.assign(errno, std::generic_category());
  if (error) throw Error(fmt::format("cannot make a directory in \"{}\": {}", root, error.message()));

  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  const char* programs = std::getenv("PATH");
  Launch launch{"/bin/sh",
                {"argosy-janitor", "-c", janitor_script, "argosy-janitor", path_},
                {fmt::format("PATH=/usr/bin:/bin:{}", programs != nullptr ? programs : "/usr/local/bin")},
                "/"};
  launch.streams = {liveness_pipes().users.from.get(), nowhere.get(), nowhere.get()};
  launch.passed = {liveness_pipes().everyone.into.get()};
  launch.holds_interrupts = launch.outlives_parent = true;
  launch.leaves_group = may_leave_process_group();
  try {
    if (liveness_pipes().users.from) janitor_.emplace(launch);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): with no shell, only a crash leaves the directory behind
  }
  const std::lock_guard lock(existing().mutex);
  existing().paths.insert(path_);
}

TemporaryDirectory::~TemporaryDirectory() {
  const std::lock_guard lock(existing().mutex);
  existing().paths.erase(path_);
}

void TemporaryDirectory::remove() const {
  std::error_code error;
  fs::remove_all(path_, error);
  if (!error) return;
  make_removable(path_);
  fs::remove_all(path_, error);
  if (error) throw Error(fmt::format("cannot remove \"{}\": {}", path_, error.message()));
}

void give_temporary_directory_to(const std::string& path, const Account& account) {
  std::error_code error;
  std::vector<fs::path> way{fs::canonical(path, error)};
  const std::lock_guard lock(existing().mutex);
  while (!existing().paths.contains(way.back())) {
    if (!way.back().has_relative_path()) return;
    way.push_back(way.back().parent_path());
  }
  for (fs::recursive_directory_iterator entry(way.front(), error); !error && entry != fs::end(entry);
       entry.increment(error))
    way.push_back(entry->path());
  for (const fs::path& part : way) {
    if (lchown(part.c_str(), account.user, account.group) != 0 && errno != ENOENT)
      throw Error(fmt::format("cannot hand over \"{}\": {}", part.string(), std::generic_category().message(errno)));
  }
}

}  // namespace argosy::detail::platform
