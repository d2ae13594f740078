// Creates temporary directories that are removed even if this process dies.
#pragma once

#include <memory>
#include <string>

#include "platform/account.hpp"

namespace argosy::detail::platform {

/// Returns the folder for temporary files: the value of TEST_TMPDIR, or else of TMPDIR, or else /tmp.
std::string temporary_root();

/// A new, empty directory in temporary_root(). If this process dies while the object exists, a helper process, the
/// directory cleaner, removes the directory after all guarded processes have ended.
class TemporaryDirectory {
 public:
  /// Creates the directory. Throws an Error if it cannot be created.
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  /// Ends the directory cleaner, but does not remove the directory. Call remove() first, which can report an error.
  ~TemporaryDirectory();

  /// Returns the absolute path of the directory.
  [[nodiscard]] const std::string& path() const;
  /// Removes the directory with all its contents, whatever their permissions. Throws an Error if anything remains.
  void remove() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Makes `account` the owner of `path`, of all its contents, and of its ancestors up to the TemporaryDirectory that
/// contains it. Does nothing unless `path` is a TemporaryDirectory or lies inside one, because Argosy must not change
/// the owner of the user's own files. Throws an Error if an owner cannot be changed.
void give_temporary_directory_to(const std::string& path, const Account& account);

}  // namespace argosy::detail::platform
