// Reading files with a limit, and writing them whole.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <memory>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

/// Also true for a link that leads nowhere, so that reading it gives an error.
bool has_entry(const std::string& path);

/// Gives the bytes in pieces. Throws an Error where it cannot, or where there are more than `limit`.
void read_file(const std::string& path, std::size_t limit, FunctionRef<void(std::string_view)> take);

/// A file that appears under its name only once it is complete. A device or a pipe is written directly.
class WholeFile {
 public:
  /// Makes missing folders. Throws an Error where the file could not be written.
  explicit WholeFile(const std::string& path);
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;
  /// Without commit(), nothing is left.
  ~WholeFile();

  /// Absolute, with links resolved.
  [[nodiscard]] const std::string& target() const;
  /// So that a run which dies leaves no older result under the name.
  void remove_old();
  /// A failure is kept for commit().
  void write(std::string_view text);
  /// Throws an Error where any part could not be written.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace argosy::detail::platform
