#include "report/html_links.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace argosy::detail {
namespace {

std::string percent_encode_path(std::string_view path) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~/";
  std::string encoded;
  for (const char byte : path) {
    if (plain.find(byte) != std::string_view::npos) {
      encoded += byte;
    } else {
      encoded += fmt::format("%{:02X}", static_cast<unsigned char>(byte));
    }
  }
  return encoded;
}

}  // namespace

std::string link_to_file(std::string_view path, const std::string& page) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path given = fs::absolute(path, error);
  // The path of the page has its symbolic links resolved, so the same must be done here.
  fs::path file = fs::weakly_canonical(given, error);
  if (error) file = given.lexically_normal();
  const bool has_folder = !page.empty() && !page.starts_with("/dev/fd/") && !page.starts_with("/proc/") &&
                          !fs::is_other(fs::status(page, error));
  if (has_folder) return "./" + percent_encode_path(file.lexically_relative(fs::path(page).parent_path()).string());
  return "file:///" + percent_encode_path(file.relative_path().string());
}

}  // namespace argosy::detail
