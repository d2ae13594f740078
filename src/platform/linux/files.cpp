#include "platform/files.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>
#include <utility>
#include <vector>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {
namespace {

[[noreturn]] void throw_read_error(std::string_view path, int error) {
  throw Error(fmt::format("cannot read \"{}\": {}", path, std::generic_category().message(error)));
}

}  // namespace

bool path_exists(const std::string& path) {
  struct stat status{};
  return lstat(path.c_str(), &status) == 0;
}

void read_file(const std::string& path, std::size_t limit, FunctionRef<void(std::string_view)> take) {
  constexpr std::size_t piece_size = 65536;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (!file || fstat(file.get(), &status) != 0) throw_read_error(path, errno);
  std::vector<char> piece(piece_size);
  for (std::size_t total = 0;;) {
    const ssize_t size = read(file.get(), piece.data(), piece.size());
    if (size == 0) return;
    if (size < 0 && errno == EINTR) continue;
    if (size < 0) throw_read_error(path, errno);
    total += static_cast<std::size_t>(size);
    // A pipe or a device has no size, so the bytes are counted too.
    if (total > limit || std::cmp_greater(status.st_size, limit))
      throw Error(fmt::format("\"{}\" is larger than {} MiB", path, limit >> 20U));
    take({piece.data(), static_cast<std::size_t>(size)});
  }
}

}  // namespace argosy::detail::platform
