// Changes to the environment that last as long as a scope.
#pragma once

#include <argosy/context.hpp>

#include <string_view>

namespace argosy {

/// Sets a variable until the context's scope ends. All threads share the environment, and none may read it meanwhile:
/// declare `.isolated()`, or `.lock(argosy::resources::environment)` on all that use it. Throws an Error for a name or
/// a value that no variable can have.
ARGOSY_DETAIL_API void set_environment(const Context& context, std::string_view name, std::string_view value);

/// The same, to take a variable away.
ARGOSY_DETAIL_API void unset_environment(const Context& context, std::string_view name);

}  // namespace argosy
