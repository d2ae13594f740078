// Temporary directories.
#pragma once

#include <optional>
#include <string>

#include "platform/subprocess.hpp"

namespace argosy::detail::platform {

struct Account;

/// TEST_TMPDIR, TMPDIR or /tmp.
std::string temporary_root();

/// A janitor process removes it if this process dies first, once the kept processes have ended.
class TemporaryDirectory {
 public:
  /// Throws an Error where it cannot be made.
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  /// Absolute.
  [[nodiscard]] const std::string& path() const { return path_; }
  /// Throws an Error where something is left.
  void remove() const;

 private:
  std::string path_;
  std::optional<Subprocess> janitor_;
};

/// Does nothing for a directory that is not a TemporaryDirectory or inside one: others are not ours to give away.
void give_temporary_directory_to(const std::string& path, const Account& account);

}  // namespace argosy::detail::platform
