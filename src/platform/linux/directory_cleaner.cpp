#include "platform/linux/directory_cleaner.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <vector>

#include "platform/environment.hpp"
#include "platform/forks.hpp"
#include "platform/linux/helper_process.hpp"
#include "platform/linux/liveness_pipes.hpp"

namespace argosy::detail::platform {
namespace {

constexpr const char* cleaner_name = "argosy-cleaner";

// A slot holds a null-terminated path, or starts with a null if it is free. Only slots that have been used take memory.
using PathSlot = std::array<char, PATH_MAX>;
constexpr std::size_t slots_per_cleaner = 1024;
using DirectoryList = std::array<PathSlot, slots_per_cleaner>;

// A test that crashes may have overwritten the list, so the cleaner does not trust it.
bool names_a_temporary_directory(const PathSlot& slot) {
  constexpr std::string_view prefix = temporary_directory_pattern.substr(0, temporary_directory_pattern.find('X'));
  const std::string_view path(slot.data(), strnlen(slot.data(), slot.size()));
  if (!path.starts_with('/') || path.size() == slot.size()) return false;
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return name.starts_with(prefix) && name.size() == temporary_directory_pattern.size();
}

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

void run_directory_cleaner(int liveness_pipe, const DirectoryList& list, const char* search_path) {
  // The cleaner must not keep a test's working directory in use.
  [[maybe_unused]] const int moved = chdir("/");
  // Nothing is ever written to the pipe. Any result but its end means that the directories may still be in use.
  if (char byte = 0; read(liveness_pipe, &byte, 1) != 0) return;
  for (const PathSlot& slot : list) {
    if (names_a_temporary_directory(slot)) remove_with_shell(slot.data(), search_path);
  }
}

struct DirectoryCleaner {
  // This is null until the system has provided the memory.
  DirectoryList* list = nullptr;
  // The cleaner's process id. It is positive while the cleaner is running.
  pid_t id = 0;

  void start() {
    if (list == nullptr) {
      void* memory = mmap(nullptr, sizeof(DirectoryList), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
      if (memory == MAP_FAILED) return;
      list = static_cast<DirectoryList*>(memory);
    }
    const LivenessPipes& pipes = liveness_pipes();
    const int liveness_pipe = pipes.owner_and_guards.read_end.get();
    if (liveness_pipe < 0) return;
    const std::string search_path = "PATH=/usr/bin:/bin:" + environment_variable("PATH").value_or("/usr/local/bin");
    id = start_helper_process(
        cleaner_name, {liveness_pipe, pipes.owner_and_helpers.write_end.get()},
        [&] { run_directory_cleaner(liveness_pipe, *list, search_path.c_str()); }, list);
  }
};

class DirectoryCleaners {
 public:
  // The object is never destroyed, because a static object may own a temporary directory.
  static DirectoryCleaners& get() {
    static auto* const instance = [] {
      std::atexit([] { get().stop_if_unused(); });
      return new DirectoryCleaners;
    }();
    return *instance;
  }

  // Returns the number of the directory's slot, counted through all lists.
  std::size_t add(const std::string& path) {
    const std::lock_guard lock(mutex_);
    const auto number =
        static_cast<std::size_t>(std::find(is_taken_.begin(), is_taken_.end(), false) - is_taken_.begin());
    if (number == is_taken_.size()) is_taken_.emplace_back();
    is_taken_[number] = true;
    if (number / slots_per_cleaner == cleaners_.size()) cleaners_.emplace_back();
    if (DirectoryCleaner& cleaner = cleaners_[number / slots_per_cleaner]; cleaner.id <= 0) cleaner.start();
    if (PathSlot* slot = slot_at(number); slot != nullptr && path.size() < slot->size()) {
      // The first byte is written last. Otherwise a SIGKILL could leave a part of the path, which names another folder.
      std::copy_n(path.c_str() + 1, path.size(), slot->data() + 1);
      std::atomic_signal_fence(std::memory_order_seq_cst);
      slot->front() = path.front();
    }
    return number;
  }

  void remove(std::size_t number) {
    const std::lock_guard lock(mutex_);
    if (PathSlot* slot = slot_at(number)) slot->front() = '\0';
    is_taken_[number] = false;
  }

 private:
  PathSlot* slot_at(std::size_t number) {
    DirectoryList* list = cleaners_[number / slots_per_cleaner].list;
    return list != nullptr ? &list->at(number % slots_per_cleaner) : nullptr;
  }

  void stop_if_unused() {
    if (getpid() != owner_) return;
    const std::lock_guard lock(mutex_);
    if (std::find(is_taken_.begin(), is_taken_.end(), true) != is_taken_.end()) return;
    for (DirectoryCleaner& cleaner : cleaners_) {
      if (cleaner.id <= 0) continue;
      kill(cleaner.id, SIGKILL);
      await_helper_process(std::exchange(cleaner.id, 0));
    }
  }

  pid_t owner_ = getpid();
  std::mutex mutex_;
  std::vector<DirectoryCleaner> cleaners_;
  std::vector<bool> is_taken_;
};

}  // namespace

// A child that a test has forked shares the list with its parent, and so must not change it.
CleanerEntry::CleanerEntry(const std::string& path) {
  if (!in_forked_child()) slot_ = DirectoryCleaners::get().add(path);
}

CleanerEntry::~CleanerEntry() {
  if (!in_forked_child()) DirectoryCleaners::get().remove(slot_);
}

}  // namespace argosy::detail::platform
