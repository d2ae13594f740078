// Files as arguments. Apart from argosy.hpp because <filesystem> is slow to compile.
#pragma once

#include <argosy/arguments.hpp>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace argosy {

/// A sorted range of paths. As arguments they are named relative to their directory, so ids are the same everywhere.
class ARGOSY_DETAIL_API Files {
 public:
  using const_iterator = std::vector<std::filesystem::path>::const_iterator;

  [[nodiscard]] const_iterator begin() const { return paths_.begin(); }
  [[nodiscard]] const_iterator end() const { return paths_.end(); }
  [[nodiscard]] std::size_t size() const { return paths_.size(); }
  [[nodiscard]] bool empty() const { return paths_.empty(); }
  [[nodiscard]] const std::filesystem::path& operator[](std::size_t index) const { return paths_[index]; }

  /// The name that one of these paths has in ids.
  [[nodiscard]] std::string argument_name(const std::filesystem::path& path) const;

 private:
  friend struct detail::Access;

  std::filesystem::path directory_;
  std::vector<std::filesystem::path> paths_;
};

/// The files in `directory` that match `glob`. `*` and `?` match within a name, `/` steps into a folder, and `**/`
/// into any number of them. Throws an Error where a directory cannot be read.
[[nodiscard]] ARGOSY_DETAIL_API Files files_in(const std::filesystem::path& directory, std::string_view glob = "*");

}  // namespace argosy
