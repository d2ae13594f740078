#include "platform/thread_exit.hpp"

#include <cxxabi.h>
#include <pthread.h>
#include <unistd.h>

#include <csetjmp>
#include <exception>

namespace argosy::detail::platform {
namespace {

// Where end_thread_if_uncaught() jumps to. It is null unless the frame of throw_or_end_thread() still exists.
thread_local std::jmp_buf* point_before_throw = nullptr;

bool on_main_thread() { return gettid() == getpid(); }

// The runtime starts to unwind only if it has found a handler, and unwinding clears the pointer. So the terminate
// handler sees the pointer only while the stack is intact.
void throw_with_way_back(std::jmp_buf& point, void (*thrower)()) {
  struct ClearPoint {
    ~ClearPoint() { point_before_throw = nullptr; }
  } const clear_point;
  point_before_throw = &point;
  thrower();
}

}  // namespace

void throw_or_end_thread(void (*thrower)()) {
  if (on_main_thread()) thrower();
  std::jmp_buf point;
  if (setjmp(point) == 0) throw_with_way_back(point, thrower);
  point_before_throw = nullptr;
  // The runtime marked the exception as caught before it called std::terminate. This call releases the exception.
  abi::__cxa_end_catch();
  pthread_exit(nullptr);
}

void end_thread_if_uncaught() {
  if (point_before_throw != nullptr) std::longjmp(*point_before_throw, 1);
}

// The exception that unwinds an exiting thread is not a C++ exception, so std::current_exception() is null for it.
void rethrow_if_thread_is_exiting() {
  if (!std::current_exception()) throw;
}

}  // namespace argosy::detail::platform
