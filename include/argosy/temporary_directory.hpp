// A directory that lasts as long as a scope.
#pragma once

#include <argosy/context.hpp>

#include <filesystem>

namespace argosy {

/// A new, empty directory that only this user can enter, under TEST_TMPDIR, TMPDIR or /tmp. It is removed with all that
/// is in it when the context's scope ends, or when the process dies. Throws an Error where it cannot be made.
[[nodiscard]] ARGOSY_DETAIL_API std::filesystem::path temporary_directory(const Context& context);

}  // namespace argosy
