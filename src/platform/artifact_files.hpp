// Makes and removes the files in the folder for artifacts. Any number of threads and processes may share that folder.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

/// Returns the absolute path of the folder, with links resolved, so that a test may change the working directory. The
/// folder need not exist. Throws an Error if the path cannot be resolved.
std::string resolve_artifact_folder(const std::string& path);

/// Creates the folder and its missing parents. Throws an Error if no file could be written there.
void prepare_artifact_folder(const std::string& root);

/// The place of a file below the folder for artifacts, which is `folder/stem` followed by `extension`. No part has a
/// slash.
struct ArtifactName {
  std::string folder;
  std::string stem;
  /// It is empty, or begins with a dot.
  std::string extension;
};

/// A new file in the folder for artifacts. It never replaces a file, and it is never written through a symbolic link
/// below that folder.
class ArtifactFile {
 public:
  /// Creates an empty file. If the name is taken, the stem gets a suffix such as "-2". Throws an Error if the file
  /// cannot be created.
  ArtifactFile(const std::string& root, const ArtifactName& name);
  ArtifactFile(const ArtifactFile&) = delete;
  ArtifactFile& operator=(const ArtifactFile&) = delete;
  /// Removes the file unless keep() was called.
  ~ArtifactFile();

  /// Appends `bytes`. Throws an Error if they cannot be written.
  void write(std::string_view bytes);
  /// Keeps the file, and returns its path.
  std::string keep();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes a file that an ArtifactFile has made, and its folder if that is then empty.
void remove_artifact(const std::string& path);

/// Returns the number of bytes in a file, or 0 if there is no such file.
std::size_t size_of_file(const std::string& path);

/// Throws an Error unless `path` leads to a regular file that this process may read.
void require_readable_file(const std::string& path);

}  // namespace argosy::detail::platform
