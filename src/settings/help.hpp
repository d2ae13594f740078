// The text of --help.
#pragma once

#include <string>

namespace argosy::detail {

/// Returns the help, with a line for each setting. `program` is the name to show in the usage and the examples.
std::string help_text(const std::string& program);

}  // namespace argosy::detail
