// Finds out where a path leads that Argosy is asked to write.
#pragma once

#include <filesystem>
#include <optional>
#include <system_error>

namespace argosy::detail::platform {

/// The end of a path's chain of symbolic links.
struct FileDestination {
  /// The absolute path, without links. No file needs to exist there.
  std::filesystem::path path;
  /// Has a value if the path names a descriptor of this process, as /dev/stderr does.
  std::optional<int> descriptor{};
};

/// Follows the links in `path`, including a last one whose target does not exist. Sets `error` if that fails.
FileDestination destination_of(const std::filesystem::path& path, std::error_code& error);

}  // namespace argosy::detail::platform
