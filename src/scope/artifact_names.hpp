// Turns the id of a result and the name of an attachment into the name of a file.
#pragma once

#include <string_view>

#include "platform/artifact_files.hpp"

namespace argosy::detail {

/// Returns where an attachment goes, such as the folder "Sql+loads+pg-16" and the file "plan.txt".
///
/// Whatever bytes `id` and `name` hold, each part is short, cannot leave its folder, and is valid on the usual file
/// systems and in the archives of CI systems. If the id had to be changed for that, the folder ends with a hash of the
/// id, so that different results keep different folders.
platform::ArtifactName artifact_name(std::string_view id, std::string_view name);

}  // namespace argosy::detail
