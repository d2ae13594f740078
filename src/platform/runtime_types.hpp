// Asks the C++ runtime about types, beyond what the standard library can tell.
#pragma once

#include <string>
#include <typeinfo>

namespace argosy::detail::platform {

/// Returns the readable form of a mangled symbol or type name. Any other text is returned unchanged.
std::string demangle(const char* symbol);

/// Returns the type of the exception that is being handled, or null if there is none or it is not a C++ exception.
const std::type_info* current_exception_type();

/// Returns the most derived type of an object that has virtual functions. Returns null if that type was compiled
/// without run-time type information.
const std::type_info* dynamic_type(const void* object);

}  // namespace argosy::detail::platform
