#include "platform/linux/directory_cleaner.hpp"

#include <fcntl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>
#include <mutex>
#include <vector>

#include "platform/environment.hpp"
#include "platform/forks.hpp"
#include "platform/linux/helper_process.hpp"
#include "platform/linux/liveness_pipes.hpp"
#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {
namespace {

constexpr const char* cleaner_name = "argosy-cleaner";

// The list consists of slots of this size. A slot holds a null-terminated path, or starts with a null if it is free.
constexpr std::size_t slot_size = PATH_MAX;

// This runs in the cleaner, and leaves the work to a shell because walking a tree of folders needs memory.
void remove_with_shell(const char* path, const char* search_path) {
  constexpr const char* script = R"(trap '' HUP INT QUIT TERM; chmod -R u+rwx -- "$1"; rm -rf -- "$1")";
  const pid_t shell = fork_in_helper_process();
  if (shell > 0) waitpid(shell, nullptr, 0);
  if (shell != 0) return;
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) open("/dev/null", O_RDWR);
  const std::array<const char*, 2> variables{search_path, nullptr};
  execle("/bin/sh", cleaner_name, "-c", script, cleaner_name, path, nullptr, variables.data());
  syscall(SYS_exit_group, 1);
}

void run_directory_cleaner(int liveness_pipe, int list, const char* search_path) {
  // The cleaner must not keep a test's working directory in use.
  [[maybe_unused]] const int moved = chdir("/");
  // Nothing is ever written to the pipe. Any result but its end means that the directories may still be in use.
  if (char byte = 0; read(liveness_pipe, &byte, 1) != 0) return;
  std::array<char, slot_size> path{};
  for (off_t start = 0; pread(list, path.data(), path.size(), start) > 0; start += static_cast<off_t>(slot_size)) {
    if (path.front() != '\0') remove_with_shell(path.data(), search_path);
  }
}

class DirectoryCleaner {
 public:
  // The object is never destroyed, because a static object may own a temporary directory.
  static DirectoryCleaner& get() {
    static auto* const instance = [] {
      std::atexit([] { get().stop_if_unused(); });
      return new DirectoryCleaner;
    }();
    return *instance;
  }

  // Returns the directory's slot.
  std::size_t add(const std::string& path) {
    const std::lock_guard lock(mutex_);
    if (id_ <= 0) start();
    const auto slot =
        static_cast<std::size_t>(std::find(is_taken_.begin(), is_taken_.end(), false) - is_taken_.begin());
    if (slot == is_taken_.size()) is_taken_.emplace_back();
    is_taken_[slot] = true;
    // The first byte is written last. Otherwise a SIGKILL could leave a part of the path, which names another folder.
    if (path.size() < slot_size && write_at((slot * slot_size) + 1, {path.c_str() + 1, path.size()}))
      write_at(slot * slot_size, {path.c_str(), 1});
    return slot;
  }

  void remove(std::size_t slot) {
    const std::lock_guard lock(mutex_);
    // A slot that could not be cleared is never used again, since a new path would mix with the old one.
    is_taken_[slot] = !write_at(slot * slot_size, {"\0", 1});
  }

 private:
  void start() {
    const LivenessPipes& pipes = liveness_pipes();
    const int liveness_pipe = pipes.owner_and_guards.read_end.get();
    if (liveness_pipe < 0 || !list_) return;
    const std::string search_path = "PATH=/usr/bin:/bin:" + environment_variable("PATH").value_or("/usr/local/bin");
    id_ = start_helper_process(cleaner_name, {liveness_pipe, list_.get(), pipes.owner_and_helpers.write_end.get()},
                               [&] { run_directory_cleaner(liveness_pipe, list_.get(), search_path.c_str()); });
  }

  void stop_if_unused() {
    if (getpid() != owner_) return;
    const std::lock_guard lock(mutex_);
    if (id_ <= 0 || std::find(is_taken_.begin(), is_taken_.end(), true) != is_taken_.end()) return;
    kill(id_, SIGKILL);
    await_helper_process(std::exchange(id_, 0));
  }

  bool write_at(std::size_t offset, std::string_view bytes) {
    const BlockedWriteSignals blocked;
    const ssize_t written = pwrite(list_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0) blocked.discard_raised_signal();
    return written == std::ssize(bytes);
  }

  pid_t owner_ = getpid();
  std::mutex mutex_;
  Descriptor list_ = memory_file();
  std::vector<bool> is_taken_;
  // The cleaner's process id. It is positive while the cleaner is running.
  pid_t id_ = 0;
};

}  // namespace

// A child that a test has forked shares the list with its parent, and so must not change it.
CleanerEntry::CleanerEntry(const std::string& path) {
  if (!in_forked_child()) slot_ = DirectoryCleaner::get().add(path);
}

CleanerEntry::~CleanerEntry() {
  if (!in_forked_child()) DirectoryCleaner::get().remove(slot_);
}

}  // namespace argosy::detail::platform
