// Gives threads a second stack, on which the crash handler can run when the first has overflowed.
#include <sys/mman.h>

#include <csignal>
#include <cstddef>

#include "platform/crash.hpp"

namespace argosy::detail::platform {
namespace {

class SignalStack {
 public:
  // This does nothing if the thread already has a signal stack, for example from a sanitizer.
  SignalStack() {
    stack_t current{};
    if (sigaltstack(nullptr, &current) != 0 || (current.ss_flags & SS_DISABLE) == 0) return;
    void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (memory == MAP_FAILED) return;
    stack_.ss_sp = memory;
    stack_.ss_size = size;
    sigaltstack(&stack_, nullptr);
  }
  SignalStack(const SignalStack&) = delete;
  SignalStack& operator=(const SignalStack&) = delete;

  ~SignalStack() {
    if (stack_.ss_sp == nullptr) return;
    stack_.ss_flags = SS_DISABLE;
    if (sigaltstack(&stack_, nullptr) == 0) munmap(stack_.ss_sp, size);
  }

 private:
  static constexpr std::size_t size = std::size_t{256} * 1024;

  stack_t stack_{};
};

}  // namespace

void give_thread_a_signal_stack() { [[maybe_unused]] thread_local const SignalStack stack; }

}  // namespace argosy::detail::platform
