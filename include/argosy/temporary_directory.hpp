/// @file
/// Creates a directory that is removed when a scope ends.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/context.hpp>

#include <filesystem>

namespace argosy {

/// Creates an empty directory that only the current user can enter, and returns its path.
///
/// The directory is created under `TEST_TMPDIR`, `TMPDIR` or `/tmp`. It is removed with all its contents when the scope
/// of `context` ends, or if this process dies. Any thread may call this function.
/// @throws Error if the directory cannot be created.
/// @ingroup fixtures
[[nodiscard]] ARGOSY_DETAIL_API std::filesystem::path temporary_directory(const Context& context);

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
