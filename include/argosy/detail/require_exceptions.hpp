// Stops the compiler with one error if exceptions or RTTI are turned off. compiler.hpp explains the form of the error.
// A header that throws, catches or uses `typeid` includes this one, usually through traits.hpp.
#pragma once

#include <argosy/detail/compiler.hpp>

#if !defined(__cpp_exceptions) && !defined(__cpp_rtti)
#include "Argosy needs exceptions and RTTI: compile this file without -fno-exceptions and -fno-rtti"
#elif !defined(__cpp_exceptions)
#include "Argosy needs exceptions: compile this file without -fno-exceptions"
#elif !defined(__cpp_rtti)
#include "Argosy needs RTTI: compile this file without -fno-rtti"
#endif
