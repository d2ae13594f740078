#include "platform/files.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <filesystem>
#include <random>
#include <system_error>
#include <vector>

#include "platform/descriptors.hpp"

namespace argosy::detail::platform {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t piece_size = 65536;
constexpr mode_t file_mode = 0666;

[[noreturn]] void refuse(std::string_view verb, std::string_view path, int error) {
  throw Error(fmt::format("cannot {} \"{}\": {}", verb, path, std::generic_category().message(error)));
}

std::string name_in_proc(const Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

// The standard streams count as devices even where the shell has tied them to a plain file.
bool is_written_directly(const std::string& path) {
  struct stat status{};
  if (path.starts_with("/dev/std") || path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/")) return true;
  return stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
}

}  // namespace

bool has_entry(const std::string& path) {
  struct stat status{};
  return lstat(path.c_str(), &status) == 0;
}

void read_file(const std::string& path, std::size_t limit, FunctionRef<void(std::string_view)> take) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (!file || fstat(file.get(), &status) != 0) refuse("read", path, errno);
  std::vector<char> piece(piece_size);
  for (std::size_t total = 0;;) {
    const ssize_t size = read(file.get(), piece.data(), piece.size());
    if (size == 0) return;
    if (size < 0 && errno == EINTR) continue;
    if (size < 0) refuse("read", path, errno);
    total += static_cast<std::size_t>(size);
    if (total > limit || std::cmp_greater(status.st_size, limit))
      throw Error(fmt::format("\"{}\" is larger than {} MiB", path, limit >> 20U));
    take({piece.data(), static_cast<std::size_t>(size)});
  }
}

struct WholeFile::State {
  std::string path;
  std::string target;
  // Empty for a device.
  std::string temporary;
  // Where the system allows, the file has no name until it is complete, so that not even SIGKILL leaves a part.
  bool nameless = false;
  Descriptor file;
  std::string buffer;
  int error = 0;

  void flush() {
    if (error == 0) error = write_all(file.get(), buffer);
    buffer.clear();
  }
};

WholeFile::WholeFile(const std::string& path) : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.path = state.target = path;
  if (is_written_directly(path)) {
    state.file = Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!state.file) refuse("write", path, errno);
    return;
  }
  // Absolute, since a test may change the working directory.
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
  if (!error) fs::create_directories(target.parent_path(), error);
  if (error) refuse("write", path, error.value());
  state.target = target.string();
  if (access(target.c_str(), W_OK) != 0 && errno != ENOENT) refuse("write", path, errno);
  state.temporary = (target.parent_path() / fmt::format(".argosy-{}-{}", getpid(), std::random_device()())).string();
#ifdef O_TMPFILE
  state.file = Descriptor(open(target.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, file_mode));
  state.nameless = state.file && has_entry(name_in_proc(state.file));
#endif
  if (!state.nameless)
    state.file = Descriptor(open(state.temporary.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, file_mode));
  if (!state.file) refuse("write", path, errno);
}

WholeFile::~WholeFile() {
  if (!state_->temporary.empty()) unlink(state_->temporary.c_str());
}

const std::string& WholeFile::target() const { return state_->target; }

void WholeFile::remove_old() {
  if (!state_->temporary.empty()) unlink(state_->target.c_str());
}

void WholeFile::write(std::string_view text) {
  State& state = *state_;
  // The buffer never moves, since a crashed thread may hold the lock that freeing it needs.
  state.buffer.reserve(piece_size);
  if (state.buffer.size() + text.size() > piece_size) state.flush();
  if (text.size() <= piece_size && !state.temporary.empty()) {
    state.buffer += text;
  } else if (state.error == 0) {
    state.error = write_all(state.file.get(), text);
  }
}

void WholeFile::commit() {
  State& state = *state_;
  state.flush();
  if (state.error != 0) refuse("write", state.path, state.error);
  if (state.temporary.empty()) return;
  const bool named = !state.nameless || linkat(AT_FDCWD, name_in_proc(state.file).c_str(), AT_FDCWD,
                                               state.temporary.c_str(), AT_SYMLINK_FOLLOW) == 0;
  if (!named || close(state.file.release()) != 0 || rename(state.temporary.c_str(), state.target.c_str()) != 0)
    refuse("write", state.path, errno);
}

}  // namespace argosy::detail::platform
