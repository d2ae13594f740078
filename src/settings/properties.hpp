// The reader of settings files. Users' files depend on what it accepts, so it may only come to accept more.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "settings/settings.hpp"

namespace argosy::detail {

/// `file` is for the origins. Throws an Error that names the file and the line.
std::vector<Entry> parse_properties(std::string_view bytes, const std::string& file);

/// A value as a settings file would have it.
std::string property_value(std::string_view value);

}  // namespace argosy::detail
