// The sanitizers' functions are looked up at run time, so that one build of Argosy works with and without them.
#include "platform/sanitizers.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>

#include <array>
#include <cstdint>

#include "platform/linux/real_descriptors.hpp"
#include "platform/linux/worker_channel.hpp"

namespace argosy::detail::platform {
namespace {

// The functions of one sanitizer library. Those that the library lacks are null.
struct SanitizerRuntime {
  const char* (*get_path)() = nullptr;
  void (*set_path)(const char*) = nullptr;
  void (*set_descriptor)(void*) = nullptr;
  void (*set_death_callback)(void (*)()) = nullptr;
};

SanitizerRuntime sanitizer_runtime_in(void* library) {
  const auto find = [library]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(library, name));
  };
  SanitizerRuntime runtime;
  find(runtime.get_path, "__sanitizer_get_report_path");
  find(runtime.set_path, "__sanitizer_set_report_path");
  find(runtime.set_descriptor, "__sanitizer_set_report_fd");
  find(runtime.set_death_callback, "__sanitizer_set_death_callback");
  return runtime;
}

// There can be two, because GCC's UndefinedBehaviorSanitizer is a separate library with its own copy of each function.
const std::array<SanitizerRuntime, 2>& sanitizer_runtimes() {
  static const std::array<SanitizerRuntime, 2> found = [] {
    if (dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path") == nullptr) return std::array<SanitizerRuntime, 2>{};
    return std::array{sanitizer_runtime_in(RTLD_DEFAULT),
                      sanitizer_runtime_in(dlopen("libubsan.so.1", RTLD_LAZY | RTLD_NOLOAD))};
  }();
  return found;
}

void send_sanitizer_reports_to(int descriptor) {
  for (const SanitizerRuntime& runtime : sanitizer_runtimes()) {
    if (runtime.get_path == nullptr || runtime.set_path == nullptr || runtime.set_descriptor == nullptr) continue;
    if (const char* log_file = runtime.get_path(); log_file != nullptr && *log_file != '\0') continue;
    // A sanitizer owns the descriptor that it is given. So it gets a copy, and this call makes it close the last copy.
    runtime.set_path("stderr");
    const int copy = descriptor == STDERR_FILENO ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the sanitizer's interface takes the number as a pointer.
    if (copy >= 0) runtime.set_descriptor(reinterpret_cast<void*>(static_cast<std::uintptr_t>(copy)));
  }
}

int sanitizer_report_destination() {
  const WorkerChannel* channel = channel_to_parent();
  return channel != nullptr ? channel->sanitizer_reports.get() : real_descriptor(Stream::error);
}

// A sanitizer that finds itself in a forked child replaces its descriptor with a hidden file, which nobody would read.
void reset_sanitizer_reports_in_forked_child() {
  if (sanitizer_report_destination() == STDERR_FILENO) return;
  for (const SanitizerRuntime& runtime : sanitizer_runtimes()) {
    if (runtime.set_path != nullptr) runtime.set_path("stderr");
  }
}

}  // namespace

void redirect_sanitizer_reports() {
  send_sanitizer_reports_to(sanitizer_report_destination());
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, &reset_sanitizer_reports_in_forked_child);
}

void call_when_a_sanitizer_kills(void (*callback)()) {
  if (sanitizer_runtimes().front().set_death_callback == nullptr) return;
  // ThreadSanitizer would call the callback while it holds locks that all instrumented code needs.
  if (dlsym(RTLD_DEFAULT, "__tsan_init") != nullptr) return;
  for (const SanitizerRuntime& runtime : sanitizer_runtimes()) {
    if (runtime.set_death_callback != nullptr) runtime.set_death_callback(callback);
  }
}

}  // namespace argosy::detail::platform

// GCC's UndefinedBehaviorSanitizer initialises itself only at its first report, and then forgets the descriptor that it
// was given. It calls this function after initialising and before printing.
// NOLINTNEXTLINE(clang-diagnostic-reserved-identifier): the sanitizer chooses the name.
extern "C" __attribute__((weak)) void __ubsan_on_report() { argosy::detail::platform::redirect_sanitizer_reports(); }
