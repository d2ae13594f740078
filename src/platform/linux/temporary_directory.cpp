// This process normally removes its directories itself. If it dies, the cleaner of directory_cleaner.hpp does.
#include "platform/temporary_directory.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <optional>
#include <set>
#include <vector>

#include "platform/linux/directory_cleaner.hpp"

namespace argosy::detail::platform {
namespace {

namespace fs = std::filesystem;

// The paths of all TemporaryDirectory objects that exist.
struct ExistingDirectories {
  std::mutex mutex;
  std::set<fs::path> paths;
};

ExistingDirectories& existing_directories() {
  static auto* const instance = new ExistingDirectories;
  return *instance;
}

// Gives the owner full access to the folder and to all folders in it. Links are not followed.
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

struct TemporaryDirectory::State {
  std::string path;
  std::optional<CleanerEntry> cleaner_entry;
};

TemporaryDirectory::TemporaryDirectory() : state_(std::make_unique<State>()) {
  const std::string root = temporary_root();
  std::error_code error;
  state_->path = (fs::canonical(root, error) / temporary_directory_pattern).string();
  if (!error && mkdtemp(state_->path.data()) == nullptr) error.assign(errno, std::generic_category());
  if (error) throw Error(fmt::format("cannot make a directory in \"{}\": {}", root, error.message()));
  state_->cleaner_entry.emplace(path());
  const std::lock_guard lock(existing_directories().mutex);
  existing_directories().paths.insert(path());
}

TemporaryDirectory::~TemporaryDirectory() {
  const std::lock_guard lock(existing_directories().mutex);
  existing_directories().paths.erase(path());
}

const std::string& TemporaryDirectory::path() const { return state_->path; }

void TemporaryDirectory::remove() const {
  std::error_code error;
  fs::remove_all(path(), error);
  if (!error) return;
  make_removable(path());
  fs::remove_all(path(), error);
  if (error) throw Error(fmt::format("cannot remove \"{}\": {}", path(), error.message()));
}

void give_temporary_directory_to(const std::string& path, const Account& account) {
  std::error_code error;
  std::vector<fs::path> entries{fs::canonical(path, error)};
  const std::lock_guard lock(existing_directories().mutex);
  while (!existing_directories().paths.contains(entries.back())) {
    if (!entries.back().has_relative_path()) return;
    entries.push_back(entries.back().parent_path());
  }
  for (fs::recursive_directory_iterator entry(entries.front(), error); !error && entry != fs::end(entry);
       entry.increment(error))
    entries.push_back(entry->path());
  for (const fs::path& entry : entries) {
    if (lchown(entry.c_str(), account.user_id, account.group_id) != 0 && errno != ENOENT)
      throw Error(fmt::format("cannot hand over \"{}\": {}", entry.string(), std::generic_category().message(errno)));
  }
}

}  // namespace argosy::detail::platform
