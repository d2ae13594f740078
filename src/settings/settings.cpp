#include "settings/settings.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>

#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

[[noreturn]] void throw_unknown_key(const SettingEntry& entry) {
  Nearest nearest(normalized_key(entry.key));
  for (const SettingSpec& spec : setting_specs()) nearest.consider(spec.name);
  throw Error(fmt::format("{}: unknown setting {}; the nearest is {}, and the tests' own keys have a dot", entry.origin,
                          in_quotes(entry.key), in_quotes(nearest.best())));
}

void apply(Settings& settings, const SettingEntry& entry) {
  settings.effective_entries.emplace(normalized_key(entry.key), entry);
  if (const std::string key = normalized_key(entry.key); key.starts_with("argosy.")) {
    throw Error(fmt::format("{}: Argosy's own settings have no prefix: write {}", entry.origin,
                            in_quotes(key.substr(key.find('.') + 1))));
  }
  if (is_user_key(entry.key)) {
    settings.user.values[normalized_key(entry.key)] = entry.value;
    return;
  }
  const SettingSpec* spec = find_setting(entry.key);
  if (spec == nullptr) throw_unknown_key(entry);
  try {
    spec->apply(settings, entry.value);
  } catch (const Error& error) {
    throw Error(fmt::format("{} {}: {}", entry.origin, in_quotes(entry.value), error.what()));
  }
}

std::vector<std::string> user_keys_of(const std::vector<SettingEntry>& entries) {
  std::vector<std::string> keys;
  for (const SettingEntry& entry : entries) {
    std::string key = normalized_key(entry.key);
    if (is_user_key(key) && std::ranges::find(keys, key) == keys.end()) keys.push_back(std::move(key));
  }
  return keys;
}

void check_flags_for_merge(const std::vector<SettingEntry>& flags) {
  for (const SettingEntry& entry : flags) {
    const SettingSpec* spec = find_setting(entry.key);
    if (spec == nullptr || !spec->applies_to_merge())
      throw Error(entry.origin + " has no effect with --merge, which runs no test");
  }
}

// --no-reuse-forks and --fork-per are errors without --forks. With an explicit `--forks 0` they are ignored instead, so
// that this one flag turns off everything that a settings file says about workers.
void check_forks(Settings& settings) {
  RunOptions& run = settings.run;
  if (run.forks || (run.reuse_forks && !run.fork_per_argument)) return;
  if (!settings.effective_entries.contains("forks"))
    throw Error(std::string(run.reuse_forks ? "--fork-per" : "--no-reuse-forks") + " needs --forks");
  run.reuse_forks = true;
  run.fork_per_argument = false;
}

void choose_seed(Settings& settings) {
  RunOptions& run = settings.run;
  if (settings.seed) {
    run.seed = *settings.seed;
    run.shuffle = run.shuffle || run.jitter.count() == 0;
  } else if (run.shuffle || run.jitter.count() > 0) {
    run.seed = std::random_device()();
  }
}

}  // namespace

Pattern read_pattern(const std::string& text) {
  try {
    return Pattern(text);
  } catch (const Error& error) {
    throw Error(fmt::format("the pattern {}: {}", in_quotes(text), error.what()));
  }
}

Settings resolve_settings(const std::vector<std::vector<SettingEntry>>& layers,
                          const std::vector<std::string>& patterns) {
  std::map<std::string, const std::vector<SettingEntry>*> strongest;
  for (const std::vector<SettingEntry>& layer : layers) {
    for (const SettingEntry& entry : layer) strongest[normalized_key(entry.key)] = &layer;
  }
  Settings settings;
  for (const std::vector<SettingEntry>& layer : layers) {
    // Entries that a stronger source overrides are applied to this unused object, so that a wrong value is still an
    // error. Each source has its own, because two sources may define the same pool differently.
    Settings overridden;
    for (const SettingEntry& entry : layer)
      apply(strongest[normalized_key(entry.key)] == &layer ? settings : overridden, entry);
  }
  // In `--merge a b c`, the command line parser takes only `a` as the value, so the other files arrive as patterns.
  if (!settings.merge.empty()) {
    settings.merge.insert(settings.merge.end(), patterns.begin(), patterns.end());
    check_flags_for_merge(layers.back());
    return settings;
  }
  for (const std::string& pattern : patterns) settings.filter.patterns.push_back(read_pattern(pattern));
  if (settings.list && settings.run.list_arguments) throw Error("--list and --list-arguments exclude each other");
  settings.user.keys_from_flags = user_keys_of(layers.back());
  check_forks(settings);
  choose_seed(settings);
  return settings;
}

}  // namespace argosy::detail
