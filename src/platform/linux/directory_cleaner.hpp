// The directory cleaner: the helper process that removes the temporary directories which the test program leaves behind
// if it dies. ps shows it as argosy-cleaner.
//
// A cleaner starts with the first temporary directory of a process, and a further one starts whenever the lists are
// full. A cleaner shares its list of directories with this process. The list is in memory, because a test may have
// lowered the limit on file sizes. The cleaner waits on a liveness pipe (see liveness_pipes.hpp) until this process and
// its process guards have ended, and then removes each directory that is still listed. Normally this process removes
// its directories itself, and kills the cleaners when it exits.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

/// The name of a temporary directory, as mkdtemp() takes it.
inline constexpr std::string_view temporary_directory_pattern = "argosy-XXXXXX";

/// While this object exists, the directory is removed if this process dies. If the system refuses to start the cleaner,
/// that is not an error, since the directory is then left behind only after a crash.
class CleanerEntry {
 public:
  /// The cleaner ignores `path` unless it is absolute and ends in a name that fits temporary_directory_pattern.
  explicit CleanerEntry(const std::string& path);
  CleanerEntry(const CleanerEntry&) = delete;
  CleanerEntry& operator=(const CleanerEntry&) = delete;
  ~CleanerEntry();

 private:
  std::size_t slot_ = 0;
};

}  // namespace argosy::detail::platform
