// Reads files whose size is not trusted.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <cstddef>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

/// Returns whether anything has this path. A dangling link counts, so that the caller tries to read it and reports the
/// error instead of ignoring the file.
bool path_exists(const std::string& path);

/// Passes the bytes of a file to `take`, in pieces. Throws an Error if the file cannot be read or has more than `limit`
/// bytes.
void read_file(const std::string& path, std::size_t limit, FunctionRef<void(std::string_view)> take);

}  // namespace argosy::detail::platform
