// Reads and changes the environment variables of this process. No other thread may use them during a change.
#pragma once

#include <map>
#include <optional>
#include <string>

namespace argosy::detail::platform {

/// Returns a copy of all environment variables, by name.
std::map<std::string, std::string> environment();

/// Returns the value of an environment variable, or no value if the variable is not set.
std::optional<std::string> environment_variable(const std::string& name);

/// Sets an environment variable, or removes the variable if `value` holds nothing.
void set_environment_variable(const std::string& name, const std::optional<std::string>& value);

}  // namespace argosy::detail::platform
