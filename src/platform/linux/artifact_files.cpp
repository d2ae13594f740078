#include "platform/artifact_files.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {
namespace {

constexpr mode_t artifact_file_mode = 0666;
constexpr mode_t artifact_folder_mode = 0777;

[[noreturn]] void throw_artifact_error(std::string_view path, int error) {
  throw Error(fmt::format("cannot write \"{}\": {}", path, std::generic_category().message(error)));
}

std::string numbered_name(const ArtifactName& name, std::size_t number) {
  return number == 1 ? name.stem + name.extension : fmt::format("{}-{}{}", name.stem, number, name.extension);
}

// Returns a free number that follows a taken one, or 1 if that is free. The search takes logarithmic time, because a
// test that is repeated ten thousand times attaches the same name ten thousand times.
std::size_t free_number(const Descriptor& folder, const ArtifactName& name) {
  const auto is_taken = [&](std::size_t number) {
    struct stat status{};
    return fstatat(folder.get(), numbered_name(name, number).c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0;
  };
  std::size_t taken = 0;
  std::size_t free = 1;
  while (is_taken(free)) taken = std::exchange(free, free * 2);
  while (free - taken > 1) {
    const std::size_t middle = taken + ((free - taken) / 2);
    (is_taken(middle) ? taken : free) = middle;
  }
  return free;
}

}  // namespace

std::string resolve_artifact_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::path folder = std::filesystem::absolute(path, error);
  if (!error) folder = std::filesystem::weakly_canonical(folder, error);
  if (error) throw_artifact_error(path, error.value());
  return folder.string();
}

void prepare_artifact_folder(const std::string& root) {
  std::error_code error;
  std::filesystem::create_directories(root, error);
  if (error) throw_artifact_error(root, error.value());
  if (faccessat(AT_FDCWD, root.c_str(), W_OK | X_OK, AT_EACCESS) != 0) throw_artifact_error(root, errno);
}

struct ArtifactFile::State {
  Descriptor file;
  std::string path;
};

ArtifactFile::ArtifactFile(const std::string& root, const ArtifactName& name) : state_(std::make_unique<State>()) {
  const std::string folder_path = (std::filesystem::path(root) / name.folder).string();
  // A try fails if another thread or process takes the name first, or removes the folder while it is empty.
  constexpr int most_tries = 1000;
  for (int tries = 1;; ++tries) {
    if (mkdir(folder_path.c_str(), artifact_folder_mode) != 0 && errno != EEXIST) {
      if (errno != ENOENT || tries == most_tries) throw_artifact_error(folder_path, errno);
      prepare_artifact_folder(root);
      continue;
    }
    const Descriptor folder(open(folder_path.c_str(), O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
    if (folder) {
      const std::string file_name = numbered_name(name, free_number(folder, name));
      state_->path = fmt::format("{}/{}", folder_path, file_name);
      state_->file = Descriptor(
          openat(folder.get(), file_name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, artifact_file_mode));
      if (state_->file) return;
    }
    if ((errno != EEXIST && errno != ENOENT) || tries == most_tries)
      throw_artifact_error(folder ? state_->path : folder_path, errno);
  }
}

ArtifactFile::~ArtifactFile() {
  if (state_->file) remove_artifact(state_->path);
}

void ArtifactFile::write(std::string_view bytes) {
  if (const int error = write_all(state_->file.get(), bytes); error != 0) throw_artifact_error(state_->path, error);
}

std::string ArtifactFile::keep() {
  state_->file = Descriptor();
  return state_->path;
}

void remove_artifact(const std::string& path) {
  unlink(path.c_str());
  rmdir(path.substr(0, path.rfind('/')).c_str());
}

std::size_t size_of_file(const std::string& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 ? static_cast<std::size_t>(status.st_size) : 0;
}

void require_readable_file(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0 || faccessat(AT_FDCWD, path.c_str(), R_OK, AT_EACCESS) != 0)
    throw Error(fmt::format("cannot read \"{}\": {}", path, std::generic_category().message(errno)));
  if (!S_ISREG(status.st_mode)) throw Error(fmt::format("\"{}\" is not a regular file", path));
}

}  // namespace argosy::detail::platform
