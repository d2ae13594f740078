/// @file
/// Uses the files of a directory as arguments. `argosy.hpp` does not include this header, because `<filesystem>` is
/// slow to compile.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/arguments.hpp>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace argosy {

/// A sorted range of paths, as files_in() returns it.
///
/// As arguments, the paths are named relative to the directory that was searched, so ids are the same on every machine.
/// @ingroup arguments
class ARGOSY_DETAIL_API Files {
 public:
  /// The iterator over the paths.
  using const_iterator = std::vector<std::filesystem::path>::const_iterator;

  /// Returns an iterator to the first path.
  [[nodiscard]] const_iterator begin() const { return paths_.begin(); }
  /// Returns the iterator past the last path.
  [[nodiscard]] const_iterator end() const { return paths_.end(); }
  /// Returns the number of paths.
  [[nodiscard]] std::size_t size() const { return paths_.size(); }
  /// Returns whether there are no paths.
  [[nodiscard]] bool empty() const { return paths_.empty(); }
  /// Returns the path at `index`, which must be less than size().
  [[nodiscard]] const std::filesystem::path& operator[](std::size_t index) const { return paths_[index]; }

  /// Returns the name that `path`, an element of this range, has as an argument.
  [[nodiscard]] std::string argument_name(const std::filesystem::path& path) const;

 private:
  friend struct detail::Access;

  std::filesystem::path directory_;
  std::vector<std::filesystem::path> paths_;
};

/// Finds the files in a directory whose relative paths match a glob.
/// @code
/// ARGUMENT_SUPPLIER() { return argosy::files_in("data", "*.json"); }
/// TEST(parses)(const std::filesystem::path& file) { CHECK_NOTHROW(parse(file)); }
/// @endcode
/// @param directory The directory to search.
/// @param glob The pattern. `*` and `?` match within one name, and `/` enters a subdirectory. A segment that is just
///   `**` stands for any number of subdirectories.
/// @throws Error if a directory cannot be read, or if the glob is not valid.
/// @ingroup arguments
[[nodiscard]] ARGOSY_DETAIL_API Files files_in(const std::filesystem::path& directory, std::string_view glob = "*");

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
