// The text goes to a temporary file in the target's folder, which is renamed to the target when it is complete. If the
// file system allows, the temporary file has no name until then, so that not even SIGKILL leaves a partial file.
#include "platform/atomic_file.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>
#include <system_error>

#include "platform/files.hpp"
#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::size_t write_buffer_size = 65536;
constexpr mode_t new_file_mode = 0666;

[[noreturn]] void throw_write_error(std::string_view path, int error) {
  throw Error(fmt::format("cannot write \"{}\": {}", path, std::generic_category().message(error)));
}

std::string path_in_proc(const Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

// A path to an open descriptor, such as /dev/stdout, counts as a device even if the shell has pointed it at a file.
bool is_written_directly(const std::string& path) {
  struct stat status{};
  if (path.starts_with("/dev/std") || path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/")) return true;
  return stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
}

}  // namespace

struct AtomicFile::State {
  // The path as the user gave it, for messages.
  std::string path;
  std::string target;
  // The name that the file has just before it is renamed. It is empty if the target is written directly.
  std::string temporary;
  // Whether the file was created without a name, and gets the temporary one only in commit().
  bool nameless = false;
  Descriptor file;
  std::string buffer;
  // The errno of the first write that failed, or 0.
  int error = 0;

  void flush() {
    if (error == 0) error = write_all(file.get(), buffer);
    buffer.clear();
  }
};

AtomicFile::AtomicFile(const std::string& path) : state_(std::make_unique<State>()) {
  namespace fs = std::filesystem;
  State& state = *state_;
  state.path = state.target = path;
  if (is_written_directly(path)) {
    state.file = Descriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!state.file) throw_write_error(path, errno);
    return;
  }
  // The target must be absolute, because a test may change the working directory.
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
  if (!error) fs::create_directories(target.parent_path(), error);
  if (error) throw_write_error(path, error.value());
  state.target = target.string();
  if (access(target.c_str(), W_OK) != 0 && errno != ENOENT) throw_write_error(path, errno);
  state.temporary = (target.parent_path() / fmt::format(".argosy-{}-{}", getpid(), std::random_device()())).string();
  state.file = Descriptor(open(target.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode));
  state.nameless = state.file && path_exists(path_in_proc(state.file));
  if (!state.nameless)
    state.file = Descriptor(open(state.temporary.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode));
  if (!state.file) throw_write_error(path, errno);
}

AtomicFile::~AtomicFile() {
  if (!state_->temporary.empty()) unlink(state_->temporary.c_str());
}

const std::string& AtomicFile::target() const { return state_->target; }

void AtomicFile::remove_old() {
  if (!state_->temporary.empty()) unlink(state_->target.c_str());
}

void AtomicFile::write(std::string_view text) {
  State& state = *state_;
  // The buffer never grows. Growing would free memory, and a crashed thread may hold the lock that freeing needs.
  state.buffer.reserve(write_buffer_size);
  if (state.buffer.size() + text.size() > write_buffer_size) state.flush();
  if (text.size() <= write_buffer_size && !state.temporary.empty()) {
    state.buffer += text;
  } else if (state.error == 0) {
    state.error = write_all(state.file.get(), text);
  }
}

void AtomicFile::commit() {
  State& state = *state_;
  state.flush();
  if (state.error != 0) throw_write_error(state.path, state.error);
  if (state.temporary.empty()) return;
  const bool named = !state.nameless || linkat(AT_FDCWD, path_in_proc(state.file).c_str(), AT_FDCWD,
                                               state.temporary.c_str(), AT_SYMLINK_FOLLOW) == 0;
  if (!named || close(state.file.release()) != 0 || rename(state.temporary.c_str(), state.target.c_str()) != 0)
    throw_write_error(state.path, errno);
}

}  // namespace argosy::detail::platform
