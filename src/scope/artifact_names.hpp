// Turns the id of a result and the name of an attachment into the name of a file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "platform/artifact_files.hpp"

namespace argosy::detail {

/// Returns where an attachment goes, such as the folder "Sql+loads+pg-16" and the file "plan.txt".
///
/// Whatever bytes `id` and `name` hold, each part is short, cannot leave its folder, and is valid on the usual file
/// systems and in the archives of CI systems. If the id had to be changed for that, the folder ends with a hash of the
/// id, so that different results keep different folders.
platform::ArtifactName artifact_name(std::string_view id, std::string_view name);

/// Returns the folder in `root` that one shard uses. `number` counts from 1. Shards on different machines cannot see
/// each other's files, so only a folder for each keeps their files apart once they are copied to one place.
std::string artifact_folder_of_shard(const std::string& root, std::size_t number, std::size_t count);

/// Returns the part of an attachment's path that follows the folder from --artifacts.
std::string path_within_artifacts(std::string_view path);

}  // namespace argosy::detail
