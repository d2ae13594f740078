// Ends a thread on which an exception would not be caught, instead of the whole process.
//
// A REQUIRE that fails throws an exception. On a thread that the user started, nothing may catch that exception, and
// the runtime then calls std::terminate. It does so before it has unwound any frame. So the terminate handler can jump
// back to the function that threw, which ends only that thread and still runs the destructors on the thread's stack.
#pragma once

namespace argosy::detail::platform {

/// Calls `thrower`, which must throw. If nothing on this thread catches the exception, unwinds the stack and ends the
/// thread, unless it is the main thread. This works only if the terminate handler calls end_thread_if_uncaught().
[[noreturn]] void throw_or_end_thread(void (*thrower)());

/// Call this from the terminate handler. If the uncaught exception came from throw_or_end_thread() and the stack is
/// still intact, ends the calling thread. Otherwise returns.
void end_thread_if_uncaught();

/// Call this first in a `catch (...)` block. An exiting thread unwinds its stack with a special exception that must not
/// be swallowed. Rethrows if that is the current exception, and otherwise returns.
void rethrow_if_thread_is_exiting();

}  // namespace argosy::detail::platform
