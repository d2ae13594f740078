// Reads and writes the format of settings files. Users' files depend on what the reader accepts, so a change may make
// it accept more but never less.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "settings/settings.hpp"

namespace argosy::detail {

/// Parses the contents of a settings file. `file` is its name, for the origins of the entries and for errors. Throws an
/// Error that names the file and the line.
std::vector<SettingEntry> parse_properties(std::string_view bytes, const std::string& file);

/// Returns `value` as it must be written in a settings file, with quotes if it needs them.
std::string property_value(std::string_view value);

}  // namespace argosy::detail
