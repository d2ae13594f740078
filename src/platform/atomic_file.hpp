// Writes a file so that no reader ever sees a part of it.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

/// Returns whether `path` is a name for the standard output of this process, or a symbolic link to such a name.
bool leads_to_standard_output(const std::string& path);

/// Throws an Error if `path` names a descriptor of this process that is not open. Call it for all paths before the
/// first AtomicFile is made, because that file could get the descriptor's number.
void refuse_closed_descriptor(const std::string& path);

/// A file that appears under its name only when it is complete. If the file cannot be replaced, the complete text is
/// copied into it. If the path names a device, a pipe or an open descriptor, the text is written to it directly. The
/// class is not thread-safe.
class AtomicFile {
 public:
  /// Prepares to write `path`, and creates any missing folders. Throws an Error if the file could not be written.
  explicit AtomicFile(const std::string& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Discards the text unless commit() was called.
  ~AtomicFile();

  /// Returns the path of the finished file, absolute and with links resolved.
  [[nodiscard]] const std::string& target() const;
  /// Removes or empties the file that has the name now, so that a run which crashes leaves no older result under that
  /// name. Throws an Error if neither is possible.
  void remove_old();
  /// Appends `text`. If writing fails, the next two functions report the error.
  void write(std::string_view text);
  void throw_if_a_write_failed() const;
  /// Gives the file its name. Throws an Error if any part of the text could not be written.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace argosy::detail::platform
