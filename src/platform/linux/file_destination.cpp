#include "platform/linux/file_destination.hpp"

#include <charconv>
#include <string>

namespace argosy::detail::platform {
namespace {

// `path` has no link except perhaps its last part.
std::optional<int> own_descriptor_at(const std::filesystem::path& path) {
  const std::string name = path.filename().string();
  int number = -1;
  if (std::from_chars(name.data(), name.data() + name.size(), number).ptr != name.data() + name.size() || number < 0)
    return std::nullopt;
  for (const char* folder : {"/proc/self/fd", "/proc/thread-self/fd"}) {
    std::error_code ignored;
    if (path.parent_path() == std::filesystem::weakly_canonical(folder, ignored)) return number;
  }
  return std::nullopt;
}

}  // namespace

FileDestination destination_of(const std::filesystem::path& path, std::error_code& error) {
  namespace fs = std::filesystem;
  constexpr int most_links = 40;
  fs::path current = fs::absolute(path, error);
  for (int links = 0; !error && links <= most_links; ++links) {
    current = fs::weakly_canonical(current.parent_path(), error) / current.filename();
    if (error) break;
    if (const std::optional<int> descriptor = own_descriptor_at(current)) return {current, descriptor};
    if (std::error_code missing; !fs::is_symlink(current, missing)) return {current.lexically_normal()};
    current = current.parent_path() / fs::read_symlink(current, error);
  }
  if (!error) error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
  return {};
}

}  // namespace argosy::detail::platform
