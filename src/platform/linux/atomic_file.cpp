// The text goes to a temporary file in the target's folder, which is renamed to the target when it is complete. If the
// file system allows, the temporary file has no name until then, so that not even SIGKILL leaves a partial file.
//
// Some files can be written but not replaced, such as a mount point or a file in a read-only folder. Such a file is
// emptied instead of removed, and the complete text is copied into it. A device, a pipe or an open descriptor gets the
// text directly.
#include "platform/atomic_file.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <climits>
#include <filesystem>
#include <random>
#include <system_error>
#include <thread>

#include "platform/files.hpp"
#include "platform/interrupts.hpp"
#include "platform/linux/descriptors.hpp"
#include "platform/linux/file_destination.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::size_t write_buffer_size = 65536;
constexpr mode_t new_file_mode = 0666;

[[noreturn]] void throw_write_error(std::string_view path, int error) {
  throw Error(fmt::format("cannot write \"{}\": {}", path, std::generic_category().message(error)));
}

std::string path_in_proc(const Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

bool is_same_file(const struct stat& one, const struct stat& other) {
  return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

// Opening the path again would fail for a socket. For a file it would give a second position, and the writers would
// overwrite each other's text. For the same reason, a file that is also the standard output is written through that.
Descriptor share_descriptor(const std::string& path, int number) {
  struct stat status{};
  // A descriptor with no file type is something like an eventfd, which Argosy may have opened for itself.
  if (fstat(number, &status) != 0 || (status.st_mode & S_IFMT) == 0 || (fcntl(number, F_GETFL) & O_ACCMODE) == O_RDONLY)
    throw_write_error(path, EBADF);
  if (S_ISREG(status.st_mode)) {
    if (struct stat output{}; fstat(STDOUT_FILENO, &output) == 0 && is_same_file(status, output))
      number = STDOUT_FILENO;
    lseek(number, 0, SEEK_END);
  }
  return Descriptor(fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

// The reader of a FIFO is often started just before the test program, so it gets some time to open its end.
Descriptor open_special_file(const std::string& path, bool is_fifo) {
  constexpr std::chrono::seconds time_for_a_reader{3};
  constexpr std::chrono::milliseconds pause{10};
  const auto deadline = std::chrono::steady_clock::now() + time_for_a_reader;
  while (true) {
    Descriptor file(open(path.c_str(), O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    if (file || !is_fifo || errno != ENXIO) return file;
    if (interrupt_signal() != 0 || std::chrono::steady_clock::now() > deadline)
      throw Error(fmt::format("cannot write \"{}\": no process has opened this FIFO for reading", path));
    std::this_thread::sleep_for(pause);
  }
}

// Writes to a file that may have a slow reader, and returns 0 or an errno. After an interrupt, a reader that has
// stopped reading must not keep the teardowns from running.
int write_for_reader(const Descriptor& file, std::string_view text) {
  constexpr int patience_in_milliseconds = 1000;
  while (!text.empty()) {
    const bool was_interrupted = interrupt_signal() != 0;
    pollfd writable{file.get(), POLLOUT, 0};
    const int ready = poll(&writable, 1, patience_in_milliseconds);
    if (ready == 0 && was_interrupted) return ETIMEDOUT;
    if (ready == 0 || (ready < 0 && errno == EINTR)) continue;
    // A pipe that is ready takes this much without blocking.
    const std::string_view piece = text.substr(0, PIPE_BUF);
    if (const int error = write_all(file.get(), piece); error != 0) return error;
    text.remove_prefix(piece.size());
  }
  return 0;
}

// Some file systems report a failed write only when a descriptor is closed. Returns 0 or that errno.
int error_at_close(const Descriptor& file) {
  const int copy = fcntl(file.get(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  return copy < 0 || close(copy) == 0 ? 0 : errno;
}

// Returns 0, or the errno of a failure, which leaves the target empty.
int copy_into(const std::string& target, const Descriptor& source) {
  const Descriptor file(open(target.c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC));
  if (!file) return errno;
  std::array<char, 16384> piece{};
  int error = 0;
  for (off_t copied = 0; error == 0;) {
    const ssize_t size = pread(source.get(), piece.data(), piece.size(), copied);
    if (size == 0) break;
    error = size < 0 ? errno : write_all(file.get(), {piece.data(), static_cast<std::size_t>(size)});
    copied += size;
  }
  if (error == 0) error = error_at_close(file);
  [[maybe_unused]] const bool is_emptied = error != 0 && ftruncate(file.get(), 0) == 0;
  return error;
}

}  // namespace

struct AtomicFile::State {
  // Where the text is until commit().
  enum class Place : unsigned char { target, nameless_file, temporary_file, memory };

  // The path as the user gave it, for messages.
  std::string path;
  std::string target;
  Place place = Place::target;
  // The name that the file has just before it is renamed.
  std::string temporary;
  Descriptor file;
  std::string buffer;
  // The errno of the first write that failed, or 0.
  int error = 0;

  // If this leaves `file` empty, errno says why.
  void open_temporary_file(const std::filesystem::path& folder, bool target_exists) {
    temporary = (folder / fmt::format(".argosy-{}-{}", getpid(), std::random_device()())).string();
    place = Place::nameless_file;
    file = Descriptor(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, new_file_mode));
    if (file && path_exists(path_in_proc(file))) return;
    place = Place::temporary_file;
    // Closing the nameless file after the next call could change that call's errno.
    file = Descriptor();
    file = Descriptor(open(temporary.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, new_file_mode));
    if (file || !target_exists || (errno != EACCES && errno != EPERM && errno != EROFS)) return;
    place = Place::memory;
    file = memory_file();
  }

  void flush() {
    if (error == 0) error = write_all(file.get(), buffer);
    buffer.clear();
  }

  // If this returns false, errno says why.
  [[nodiscard]] bool rename_to_target() const {
    const bool has_name = place == Place::temporary_file || linkat(AT_FDCWD, path_in_proc(file).c_str(), AT_FDCWD,
                                                                   temporary.c_str(), AT_SYMLINK_FOLLOW) == 0;
    return has_name && rename(temporary.c_str(), target.c_str()) == 0;
  }
};

bool leads_to_standard_output(const std::string& path) {
  std::error_code error;
  return destination_of(path, error).descriptor == STDOUT_FILENO;
}

void refuse_closed_descriptor(const std::string& path) {
  std::error_code error;
  const std::optional<int> descriptor = destination_of(path, error).descriptor;
  if (descriptor && fcntl(*descriptor, F_GETFD) < 0) throw_write_error(path, EBADF);
}

AtomicFile::AtomicFile(const std::string& path) : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.path = path;
  std::error_code error;
  // The target must be absolute, because a test may change the working directory.
  const FileDestination destination = destination_of(path, error);
  if (error) throw_write_error(path, error.value());
  state.target = destination.path.string();
  struct stat status{};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (destination.descriptor) {
    state.file = share_descriptor(path, *destination.descriptor);
  } else if (!exists && errno != ENOENT) {
    throw_write_error(path, errno);
  } else if (exists && !S_ISREG(status.st_mode)) {
    state.file = open_special_file(path, S_ISFIFO(status.st_mode));
  } else {
    std::filesystem::create_directories(destination.path.parent_path(), error);
    if (error) throw_write_error(path, error.value());
    // Opening the file also finds what its permissions do not show, for example that it allows only appending.
    if (exists && !Descriptor(open(state.target.c_str(), O_WRONLY | O_CLOEXEC))) throw_write_error(path, errno);
    state.open_temporary_file(destination.path.parent_path(), exists);
  }
  if (!state.file) throw_write_error(path, errno);
}

AtomicFile::~AtomicFile() {
  if (!state_->temporary.empty()) unlink(state_->temporary.c_str());
}

const std::string& AtomicFile::target() const { return state_->target; }

void AtomicFile::remove_old() {
  const State& state = *state_;
  if (state.place == State::Place::target || unlink(state.target.c_str()) == 0) return;
  if (truncate(state.target.c_str(), 0) != 0 && errno != ENOENT) throw_write_error(state.path, errno);
}

void AtomicFile::write(std::string_view text) {
  State& state = *state_;
  // The buffer never grows. Growing would free memory, and a crashed thread may hold the lock that freeing needs.
  state.buffer.reserve(write_buffer_size);
  if (state.buffer.size() + text.size() > write_buffer_size) state.flush();
  const bool is_direct = state.place == State::Place::target;
  if (text.size() <= write_buffer_size && !is_direct) {
    state.buffer += text;
  } else if (state.error == 0) {
    state.error = is_direct ? write_for_reader(state.file, text) : write_all(state.file.get(), text);
  }
}

void AtomicFile::throw_if_a_write_failed() const {
  if (state_->error != 0) throw_write_error(state_->path, state_->error);
}

void AtomicFile::commit() {
  State& state = *state_;
  state.flush();
  throw_if_a_write_failed();
  if (state.place == State::Place::target) return;
  if (const int error = error_at_close(state.file); error != 0) throw_write_error(state.path, error);
  if (state.place != State::Place::memory) {
    if (state.rename_to_target()) return;
    const int error = errno;
    // After a crash, the destructor will not run.
    unlink(state.temporary.c_str());
    if (error != EBUSY && error != EPERM && error != EACCES) throw_write_error(state.path, error);
  }
  if (const int error = copy_into(state.target, state.file); error != 0) throw_write_error(state.path, error);
}

}  // namespace argosy::detail::platform
