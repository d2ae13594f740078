// The directory cleaner: the helper process that removes the temporary directories which the test program leaves behind
// if it dies. ps shows it as argosy-cleaner.
//
// A process has one cleaner, which starts with its first temporary directory. The two share a file in memory that lists
// the directories. The cleaner waits on a liveness pipe (see liveness_pipes.hpp) until this process and its process
// guards have ended, and then removes each directory that is still listed. Normally this process removes its
// directories itself, and kills the cleaner when it exits.
#pragma once

#include <cstddef>
#include <string>

namespace argosy::detail::platform {

/// While this object exists, the directory is removed if this process dies. If the system refuses to start the cleaner,
/// that is not an error, since the directory is then left behind only after a crash.
class CleanerEntry {
 public:
  /// `path` must be absolute.
  explicit CleanerEntry(const std::string& path);
  CleanerEntry(const CleanerEntry&) = delete;
  CleanerEntry& operator=(const CleanerEntry&) = delete;
  ~CleanerEntry();

 private:
  std::size_t slot_ = 0;
};

}  // namespace argosy::detail::platform
