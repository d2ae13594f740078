#include "platform/linux/helper_process.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstdlib>

#include "platform/linux/descriptors.hpp"
#include "platform/linux/launch.hpp"

namespace argosy::detail::platform {
namespace {

// A process group of its own keeps a terminal's Ctrl-C from a helper. Bazel forbids that for the tests that it runs.
bool may_leave_process_group() { return std::getenv("TEST_SRCDIR") == nullptr && std::getenv("BAZEL_TEST") == nullptr; }

// A sanitizer must be told of a fork that bypasses the C library, or its own locks may stay locked in the child.
struct SanitizerForkHooks {
  void (*before)() = reinterpret_cast<void (*)()>(dlsym(RTLD_DEFAULT, "__sanitizer_syscall_pre_impl_fork"));
  void (*after)(long) = reinterpret_cast<void (*)(long)>(dlsym(RTLD_DEFAULT, "__sanitizer_syscall_post_impl_fork"));
};

pid_t fork_hidden_child(const SanitizerForkHooks& hooks) {
  if (hooks.before != nullptr) hooks.before();
  // Without CLONE_UNTRACED, a debugger would take a child that has no signal for its end for a new thread.
  long id = syscall(SYS_clone, CLONE_UNTRACED, 0, 0, 0, 0);
  // An emulator may support only ordinary children.
  if (id < 0 && errno == EINVAL) id = fork_in_helper_process();
  const int error = errno;
  if (hooks.after != nullptr) hooks.after(id);
  errno = error;
  return static_cast<pid_t>(id);
}

// A line of the memory map starts like "7f0000-7f1000 rw-s". The last letter is "s" for a shared mapping.
void unmap_if_shared(std::string_view line, const void* kept) {
  constexpr int hexadecimal = 16;
  const std::size_t dash = line.find('-');
  const std::size_t space = line.find(' ');
  if (dash > space || space == std::string_view::npos) return;
  const std::string_view permissions = line.substr(space + 1, 4);
  if (!permissions.ends_with("-s")) return;
  std::uintptr_t start = 0;
  std::uintptr_t end = 0;
  std::from_chars(line.begin(), line.begin() + dash, start, hexadecimal);
  std::from_chars(line.begin() + dash + 1, line.begin() + space, end, hexadecimal);
  if (start != reinterpret_cast<std::uintptr_t>(kept)) syscall(SYS_munmap, start, end - start);
}

// A mapping keeps its file open as a descriptor does, and with it a flock. Databases often lock and map the same file.
void unmap_shared_files(const void* kept) {
  const Descriptor map(open("/proc/self/maps", O_RDONLY));
  std::array<char, 4096> piece{};
  std::array<char, 48> start_of_line{};
  std::size_t length = 0;
  for (ssize_t size = 0; (size = read(map.get(), piece.data(), piece.size())) > 0;) {
    for (const char letter : std::string_view(piece.data(), static_cast<std::size_t>(size))) {
      if (letter == '\n') {
        unmap_if_shared({start_of_line.data(), std::exchange(length, 0)}, kept);
      } else if (length < start_of_line.size()) {
        start_of_line[length++] = letter;
      }
    }
  }
}

}  // namespace

pid_t start_helper_process(const char* name, std::vector<int> descriptors, FunctionRef<void()> work,
                           const void* shared_memory) {
  static const SanitizerForkHooks hooks;
  // The helper writes one byte to this pipe when it has let go of the test program's files.
  Pipe ready;
  if (!ready.read_end) return -1;
  descriptors.push_back(ready.write_end.get());
  std::ranges::sort(descriptors);
  const bool leaves_process_group = may_leave_process_group();
  const pid_t id = launch(descriptors, [&] {
    if (const pid_t child = fork_hidden_child(hooks); child != 0) return child;
    close_all_descriptors_except(descriptors);
    unmap_shared_files(shared_memory);
    prctl(PR_SET_NAME, name);
    if (leaves_process_group) setpgid(0, 0);
    write_all(ready.write_end.get(), "x");
    ready.write_end = Descriptor();
    work();
    // A sanitizer intercepts _exit(), and would report on the helper's copy of the test program.
    while (true) syscall(SYS_exit_group, 0);
  });
  if (id < 0) return id;
  ready.write_end = Descriptor();
  // The helper answers promptly and takes no lock, so the caller may hold one.
  // NOLINTNEXTLINE(clang-analyzer-unix.BlockInCriticalSection)
  for (char byte = 0; read(ready.read_end.get(), &byte, 1) < 0 && errno == EINTR;) {
  }
  return id;
}

void await_helper_process(pid_t id) {
  while (waitpid(id, nullptr, __WALL) < 0 && errno == EINTR) {
  }
}

pid_t fork_in_helper_process() { return static_cast<pid_t>(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0)); }

}  // namespace argosy::detail::platform
