// What the C++ runtime offers beyond the standard.
#pragma once

#include <string>
#include <typeinfo>

namespace argosy::detail::platform {

std::string demangle(const char* symbol);

/// The type of the exception being handled. Null for none, or for one that is no C++ exception.
const std::type_info* current_exception_type();

/// In a catch block: passes on the unwinding of a thread that is exiting, which must not be caught.
void pass_on_thread_exit();

/// Calls `raise`, which throws. Where nothing on this thread would catch it, unwinds and ends the thread instead. That
/// needs the terminate handler to call resume_uncaught_raise().
[[noreturn]] void raise_or_end_thread(void (*raise)());

/// For the terminate handler: does not return where raise_or_end_thread can still end the thread.
void resume_uncaught_raise();

}  // namespace argosy::detail::platform
