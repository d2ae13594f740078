// Turns the paths that a compiler gave to source files into paths from the root of their repository.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace argosy::detail {

/// A compiler's path may be absolute, or relative to the folder in which the compiler ran. The program does not know
/// that folder, so this class looks for each file in the folders that a build tool is likely to have used.
class RepositoryPaths {
 public:
  /// `program` is the path of the test program. `workspace` is the folder that holds the checkout, or is empty if that
  /// is not known. Both may be relative to the present working directory, which may change afterwards.
  RepositoryPaths(const std::string& program, const std::string& workspace);

  /// Returns the path of the file from the root of its repository. A file outside any repository keeps its absolute
  /// path. No result has a `..` in it, even if the file cannot be found.
  const std::string& from_root(const std::string& file);

 private:
  [[nodiscard]] std::filesystem::path find(const std::filesystem::path& file) const;
  [[nodiscard]] std::filesystem::path root_of(const std::filesystem::path& file) const;

  std::filesystem::path workspace_;
  // The folders in which the compiler may have run, the most likely first.
  std::vector<std::filesystem::path> compiler_folders_;
  std::map<std::string, std::string> known_;
};

}  // namespace argosy::detail
