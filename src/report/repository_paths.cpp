#include "report/repository_paths.hpp"

#include <system_error>

namespace argosy::detail {
namespace {

using std::filesystem::path;

// Returns the absolute path without links, or an empty path if nothing has this path.
path real_path(const path& name) {
  // libc++ would take an empty path for the working directory.
  if (name.empty()) return {};
  std::error_code ignored;
  return std::filesystem::canonical(name, ignored);
}

// Returns the folder, followed by each folder that contains it.
std::vector<path> folders_upward(path folder) {
  std::vector<path> folders;
  for (; folder.has_relative_path(); folder = folder.parent_path()) folders.push_back(folder);
  if (!folder.empty()) folders.push_back(folder);
  return folders;
}

path without_parent_steps(const path& file) {
  path result;
  for (const path& part : file.lexically_normal()) {
    if (part != "..") result /= part;
  }
  return result;
}

}  // namespace

RepositoryPaths::RepositoryPaths(const std::string& program, const std::string& workspace)
    : workspace_(real_path(workspace)), compiler_folders_(folders_upward(real_path(program).parent_path())) {
  for (const path& folder : folders_upward(real_path("."))) compiler_folders_.push_back(folder);
  if (!workspace_.empty()) compiler_folders_.push_back(workspace_);
}

const std::string& RepositoryPaths::from_root(const std::string& file) {
  const auto [entry, is_new] = known_.try_emplace(file);
  if (is_new && !file.empty()) {
    const path found = find(file);
    const path root = root_of(found);
    entry->second = (root.empty() ? found : found.lexically_relative(root)).generic_string();
  }
  return entry->second;
}

path RepositoryPaths::find(const path& file) const {
  for (const path& folder : compiler_folders_) {
    if (path found = real_path(folder / file); !found.empty()) return found;
  }
  // A build folder is usually inside the repository, so the rest of the path is likely to start at the root.
  return without_parent_steps(file);
}

// The root is the outermost folder with a ".git" in it, because an inner one belongs to a submodule or to a downloaded
// dependency. A checkout that was made without Git has none, and then the root is the workspace.
path RepositoryPaths::root_of(const path& file) const {
  if (file.is_relative()) return {};
  path root;
  for (const path& folder : folders_upward(file.parent_path())) {
    if (!real_path(folder / ".git").empty()) root = folder;
    if (folder == workspace_) return root.empty() ? folder : root;
  }
  return workspace_.empty() ? root : path();
}

}  // namespace argosy::detail
