#include "scope/artifact_names.hpp"

#include <fmt/format.h>

#include <cstdint>
#include <filesystem>

#include "text/escapes.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// A file system allows 255 bytes for each name. These limits leave room for a hash or a number, and keep whole paths
// short enough to read.
constexpr std::size_t longest_folder_name = 120;
constexpr std::size_t longest_stem = 100;
constexpr std::size_t longest_extension = 16;
constexpr std::string_view shard_folder_prefix = "shard=";

bool is_safe_in_a_file_name(const CodePoint& code) {
  if (!code.valid) return false;
  if (code.value >= 0x80) return !is_invisible(code.value);
  return is_in_ranges(code.value, {{'a', 'z'}, {'A', 'Z'}, {'0', '9'}, {'(', ')'}, {'-', '.'}, {'_', '_'}});
}

// Replaces each unsafe character with an underscore, and each slash with `slash`.
std::string with_safe_characters(std::string_view text, char slash) {
  std::string safe;
  while (!text.empty()) {
    const CodePoint code = first_code_point(text);
    if (is_safe_in_a_file_name(code)) {
      safe += text.substr(0, code.size);
    } else {
      safe += code.value == '/' ? slash : '_';
    }
    text.remove_prefix(code.size);
  }
  return safe;
}

// A dot at the start would hide the file or name another folder, a dash there would look like a flag, and Windows drops
// a dot at the end.
std::string with_safe_ends(std::string name, std::size_t longest) {
  if (name.size() > longest) name.resize(boundary_before(name, longest));
  if (name.empty()) return "_";
  if (name.front() == '.' || name.front() == '-') name.front() = '_';
  if (name.back() == '.') name.back() = '_';
  return name;
}

// Computes FNV-1a, which gives the same number in every process and on every machine.
std::uint64_t hash_of_id(std::string_view id) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char letter : id) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3U;
  return hash;
}

std::string folder_name(std::string_view id) {
  std::string folder = with_safe_ends(with_safe_characters(id, '+'), longest_folder_name);
  if (replace_all(folder, "+", "/") == id) return folder;
  const std::uint64_t hash = hash_of_id(id);
  return fmt::format("{}~{:08x}", folder, static_cast<std::uint32_t>(hash ^ (hash >> 32U)));
}

}  // namespace

platform::ArtifactName artifact_name(std::string_view id, std::string_view name) {
  std::string stem = with_safe_characters(name, '_');
  std::string extension;
  if (const std::size_t dot = stem.rfind('.');
      dot != std::string::npos && dot > 0 && dot + 1 < stem.size() && stem.size() - dot <= longest_extension) {
    extension = stem.substr(dot);
    stem.resize(dot);
  }
  return {folder_name(id), with_safe_ends(std::move(stem), longest_stem), std::move(extension)};
}

// The name has a character that the folder of a result never has.
std::string artifact_folder_of_shard(const std::string& root, std::size_t number, std::size_t count) {
  return (std::filesystem::path(root) / fmt::format("{}{}-of-{}", shard_folder_prefix, number, count)).string();
}

std::string path_within_artifacts(std::string_view path) {
  const std::filesystem::path file = std::filesystem::path(path).lexically_normal();
  const std::filesystem::path in_shard = file.parent_path().filename() / file.filename();
  const std::filesystem::path shard = file.parent_path().parent_path().filename();
  return (shard.string().starts_with(shard_folder_prefix) ? shard / in_shard : in_shard).string();
}

}  // namespace argosy::detail
