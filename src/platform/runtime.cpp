#include "platform/runtime.hpp"

#include <cxxabi.h>
#include <pthread.h>
#include <unistd.h>

#include <csetjmp>
#include <cstdlib>
#include <exception>
#include <memory>

namespace argosy::detail::platform {
namespace {

thread_local std::jmp_buf* raise_point = nullptr;

bool on_main_thread() { return gettid() == getpid(); }

// Unwinding starts only once a handler was found. So terminate sees the point only while the stack is still whole.
void raise_from(std::jmp_buf& point, void (*raise)()) {
  struct Forget {
    ~Forget() { raise_point = nullptr; }
  } const forget;
  raise_point = &point;
  raise();
}

}  // namespace

std::string demangle(const char* symbol) {
  int status = 0;
  const std::unique_ptr<char, void (*)(void*)> text(abi::__cxa_demangle(symbol, nullptr, nullptr, &status), std::free);
  return text ? text.get() : symbol;
}

const std::type_info* current_exception_type() {
  return std::current_exception() ? abi::__cxa_current_exception_type() : nullptr;
}

void pass_on_thread_exit() {
  if (!std::current_exception()) throw;
}

void raise_or_end_thread(void (*raise)()) {
  if (on_main_thread()) raise();
  std::jmp_buf point;
  if (setjmp(point) == 0) raise_from(point, raise);
  raise_point = nullptr;
  // The runtime counts the exception as caught when it calls terminate.
  abi::__cxa_end_catch();
  pthread_exit(nullptr);
}

void resume_uncaught_raise() {
  if (raise_point != nullptr) std::longjmp(*raise_point, 1);
}

}  // namespace argosy::detail::platform
