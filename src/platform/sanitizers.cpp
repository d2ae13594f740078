#include "platform/sanitizers.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>

#include <array>
#include <cstdint>

#include "platform/descriptors.hpp"
#include "platform/worker_channel.hpp"

namespace argosy::detail::platform {
namespace {

struct Runtime {
  const char* (*get_path)() = nullptr;
  void (*set_path)(const char*) = nullptr;
  void (*set_descriptor)(void*) = nullptr;
  void (*set_death_callback)(void (*)()) = nullptr;
};

Runtime runtime_in(void* library) {
  const auto find = [library]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(library, name));
  };
  Runtime runtime;
  find(runtime.get_path, "__sanitizer_get_report_path");
  find(runtime.set_path, "__sanitizer_set_report_path");
  find(runtime.set_descriptor, "__sanitizer_set_report_fd");
  find(runtime.set_death_callback, "__sanitizer_set_death_callback");
  return runtime;
}

// GCC's UndefinedBehaviorSanitizer is a library of its own, with its own copy of each function.
const std::array<Runtime, 2>& runtimes() {
  static const std::array<Runtime, 2> found = [] {
    if (dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path") == nullptr) return std::array<Runtime, 2>{};
    return std::array{runtime_in(RTLD_DEFAULT), runtime_in(dlopen("libubsan.so.1", RTLD_LAZY | RTLD_NOLOAD))};
  }();
  return found;
}

void lead_to(int descriptor) {
  for (const Runtime& runtime : runtimes()) {
    if (runtime.get_path == nullptr || runtime.set_path == nullptr || runtime.set_descriptor == nullptr) continue;
    if (const char* chosen = runtime.get_path(); chosen != nullptr && *chosen != '\0') continue;
    // A sanitizer owns its descriptor, and closes it here.
    runtime.set_path("stderr");
    const int copy = descriptor == STDERR_FILENO ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): its interface takes the number as a pointer
    if (copy >= 0) runtime.set_descriptor(reinterpret_cast<void*>(static_cast<std::uintptr_t>(copy)));
  }
}

int destination() {
  const ParentChannel* runner = ParentChannel::get();
  return runner != nullptr ? runner->line().sanitizer_reports.get() : real_descriptor(Stream::error);
}

// In another process, a sanitizer would swap the descriptor for a hidden file.
void lead_back_in_child() {
  if (destination() == STDERR_FILENO) return;
  for (const Runtime& runtime : runtimes()) {
    if (runtime.set_path != nullptr) runtime.set_path("stderr");
  }
}

}  // namespace

void lead_sanitizer_reports() {
  lead_to(destination());
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, &lead_back_in_child);
}

void call_when_a_sanitizer_kills(void (*function)()) {
  // ThreadSanitizer would call it under the locks that any instrumented code needs.
  if (runtimes().front().set_death_callback == nullptr || dlsym(RTLD_DEFAULT, "__tsan_init") != nullptr) return;
  for (const Runtime& runtime : runtimes()) {
    if (runtime.set_death_callback != nullptr) runtime.set_death_callback(function);
  }
}

}  // namespace argosy::detail::platform

// GCC's UndefinedBehaviorSanitizer starts up at its first report, and so forgets where it was led. It calls this in
// between. NOLINTNEXTLINE(bugprone-reserved-identifier): the name is the sanitizer's
extern "C" __attribute__((weak)) void __ubsan_on_report() { argosy::detail::platform::lead_sanitizer_reports(); }
