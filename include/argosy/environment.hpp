/// @file
/// Changes environment variables until a scope ends.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/context.hpp>

#include <string_view>

namespace argosy {

/// Sets an environment variable, and restores its previous state when the scope of `context` ends.
///
/// All threads share the environment, and no other thread may read it while it changes. So declare the test
/// `.isolated()`, or put `.lock(argosy::resources::environment)` on every test that uses the environment. To set a
/// variable for a child process only, use Command::environment().
/// @throws Error if `name` or `value` is not valid for an environment variable.
/// @ingroup fixtures
ARGOSY_DETAIL_API void set_environment(const Context& context, std::string_view name, std::string_view value);

/// Removes an environment variable, and restores it when the scope of `context` ends.
///
/// The rules of set_environment() about other threads apply here too.
/// @throws Error if `name` is not valid for an environment variable.
/// @ingroup fixtures
ARGOSY_DETAIL_API void unset_environment(const Context& context, std::string_view name);

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
