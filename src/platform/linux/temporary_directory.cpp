// Each temporary directory has a directory cleaner: a shell that ps shows as argosy-cleaner. Its standard input is a
// liveness pipe (see liveness_pipes.hpp), so its `read` returns only when this process and its process guards have
// ended, and then it removes the directory. Normally this process removes the directory itself and kills the cleaner.
#include "platform/temporary_directory.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <optional>
#include <set>

#include "platform/environment.hpp"
#include "platform/linux/liveness_pipes.hpp"
#include "platform/linux/subprocess.hpp"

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

// Returns null if the cleaner cannot be started, for example because there is no shell. That is not an error, since the
// directory is then left behind only after a crash.
std::unique_ptr<Subprocess> start_directory_cleaner(const std::string& path) {
  constexpr const char* name = "argosy-cleaner";
  constexpr const char* script = R"(trap '' HUP INT QUIT TERM; read -r _; chmod -R u+rwx -- "$1"; rm -rf -- "$1")";
  const Descriptor null_device(open("/dev/null", O_WRONLY | O_CLOEXEC));
  const LivenessPipes& pipes = liveness_pipes();
  if (!pipes.owner_and_guards.read_end) return nullptr;
  const Program shell{"/bin/sh",
                      {name, "-c", script, name, path},
                      {"PATH=/usr/bin:/bin:" + environment_variable("PATH").value_or("/usr/local/bin")},
                      "/"};
  const SubprocessOptions options{
      .streams = {pipes.owner_and_guards.read_end.get(), null_device.get(), null_device.get()},
      .passed_descriptors = {pipes.owner_and_helpers.write_end.get()},
      .blocks_interrupts = true,
      .outlives_parent = true,
      .leaves_process_group = may_leave_process_group()};
  try {
    return std::make_unique<Subprocess>(shell, options);
  } catch (const Error&) {
    return nullptr;
  }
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
  std::unique_ptr<Subprocess> cleaner;
};

TemporaryDirectory::TemporaryDirectory() : state_(std::make_unique<State>()) {
  const std::string root = temporary_root();
  std::error_code error;
  state_->path = (fs::canonical(root, error) / "argosy-XXXXXX").string();
  if (!error && mkdtemp(state_->path.data()) == nullptr) error.assign(errno, std::generic_category());
  if (error) throw Error(fmt::format("cannot make a directory in \"{}\": {}", root, error.message()));
  state_->cleaner = start_directory_cleaner(path());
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
