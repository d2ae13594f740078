#include "settings/sources.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "platform/files.hpp"
#include "settings/properties.hpp"
#include "text/escapes.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_settings_file = std::size_t{1} << 20U;
constexpr std::string_view prefix = "ARGOSY_";
constexpr const char* usual_file = "argosy.properties";

using Entries = std::vector<SettingEntry>;

// An empty variable counts as unset.
void add_from_environment(const Invocation& invocation, std::string_view key, Entries& entries) {
  const std::string name = variable_for(key);
  const std::string value = invocation.variable(name);
  if (key != "pool") {
    if (!value.empty()) entries.push_back({std::string(key), value, name});
    return;
  }
  // A variable cannot be repeated as a flag can, so semicolons separate its pools.
  for (const std::string_view pool : split(value, ';')) {
    if (!trim(pool).empty()) entries.push_back({std::string(key), std::string(pool), name});
  }
}

Entries read_file(const std::vector<const Entries*>& weakest_first) {
  std::string path = platform::path_exists(usual_file) ? usual_file : "";
  for (const Entries* entries : weakest_first) {
    for (const SettingEntry& entry : *entries) {
      if (normalized_key(entry.key) == "config") path = entry.value;
    }
  }
  if (path.empty()) return {};
  std::string bytes;
  platform::read_file(path, max_settings_file, [&](std::string_view piece) { bytes += piece; });
  Entries entries = parse_properties(bytes, path);
  for (const SettingEntry& entry : entries) {
    if (normalized_key(entry.key) == "config") throw Error(entry.origin + ": a settings file cannot name another");
  }
  return entries;
}

}  // namespace

Settings load_settings(const Invocation& invocation, const CommandLine& line, const Entries& from_build_system) {
  Entries environment;
  for (const SettingSpec& spec : setting_specs()) add_from_environment(invocation, spec.name, environment);
  const Entries file = read_file({&invocation.defaults, &environment, &line.entries});
  // A variable's name does not show where its key has dots. So a variable is matched with the keys that other sources
  // give here, and with the keys that tests ask for later.
  for (const Entries* weaker : {&invocation.defaults, &file}) {
    for (const SettingEntry& entry : *weaker) {
      if (is_user_key(entry.key) && !is_variable_of_a_setting(variable_for(entry.key)))
        add_from_environment(invocation, entry.key, environment);
    }
  }
  Settings settings =
      resolve_settings({invocation.defaults, file, from_build_system, environment, line.entries}, line.patterns);
  for (const auto& [name, value] : invocation.environment) {
    if (!name.starts_with(prefix) || value.empty() || is_variable_of_a_setting(name)) continue;
    settings.user.variables.emplace(name, value);
    // The variable may be meant for one of the user's keys or for another tool, so this is only a warning.
    Nearest nearest(name.substr(prefix.size()));
    for (const SettingSpec& spec : setting_specs())
      nearest.consider(variable_for(spec.name).substr(prefix.size()), variable_for(spec.name));
    if (nearest.is_close())
      settings.warnings.push_back(
          fmt::format("{} is no setting of Argosy's; did you mean {}?", escape_invalid_utf8(name), nearest.best()));
  }
  return settings;
}

std::string describe_settings(const Settings& settings) {
  std::string text;
  const auto add = [&](const std::string& setting, std::string_view origin) {
    text += fmt::format("{:<39} # {}\n", setting, escape_for_one_line(origin));
  };
  const auto add_entry = [&](const std::string& key, const SettingEntry& entry) {
    // These two are commented out, because in a settings file they would not mean what they mean here.
    const bool inert = key == "config" || key == "print-config";
    add(fmt::format("{}{} = {}", inert ? "# " : "", escape_for_one_line(key), property_value(entry.value)),
        entry.origin.substr(0, entry.origin.find(": ")));
  };
  for (const SettingSpec& spec : setting_specs()) {
    const auto [first, last] = settings.effective_entries.equal_range(std::string(spec.name));
    if (first == last)
      add(fmt::format("# {} = {}", spec.name, spec.kind == SettingSpec::Kind::flag ? "false" : spec.by_default),
          "default");
    for (auto given = first; given != last; ++given) add_entry(given->first, given->second);
  }
  std::map<std::string, std::string> unmatched = settings.user.variables;
  for (const auto& [key, entry] : settings.effective_entries) {
    if (!is_user_key(key)) continue;
    add_entry(key, entry);
    unmatched.erase(variable_for(key));
  }
  for (const auto& [name, value] : unmatched)
    add(fmt::format("# {} = {}", escape_for_one_line(name), property_value(value)), "for a key that a test asks for");
  return text;
}

}  // namespace argosy::detail
