// Turns the compiler's names for types and functions into the names that a user would write.
#pragma once

#include <string>
#include <typeinfo>

namespace argosy::detail {

/// In a demangled name, replaces each name that the macro TEST_CASE has generated with "TEST_CASE".
std::string simplify_test_case_names(std::string name);

/// Returns the demangled name of a type, without anonymous namespaces, and without the standard library's inline
/// namespaces and most common default template arguments.
std::string type_name(const std::type_info& type);

}  // namespace argosy::detail
