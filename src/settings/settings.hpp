// The settings of a run, and the description of each setting: its name, its help text and how its value is read. To add
// a setting, add a field here or in RunOptions, and a row to the table in setting_specs.cpp.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "context/config.hpp"
#include "plan/run_options.hpp"
#include "plan/selection.hpp"

namespace argosy::detail {

enum class ColorChoice : unsigned char { automatic, always, never };

/// One key and value, as a flag, an environment variable, a settings file or the program's defaults gave it.
struct SettingEntry {
  std::string key;
  std::string value;
  /// How an error message names the source, such as "--jobs" or "argosy.properties:3: jobs".
  std::string origin;
};

struct ReportRequest {
  std::string kind;
  /// The file to write, or an empty string for the standard output.
  std::string path;
};

enum class Granularity : unsigned char { whole_class, argument, test };

struct CTestRequest {
  Granularity granularity;
  std::string path;
};

struct Settings {
  /// The entries that no stronger source has overridden, by normalized_key().
  std::multimap<std::string, SettingEntry> effective_entries;
  std::vector<std::string> warnings;
  std::vector<ReportRequest> reports;
  std::vector<std::string> failed_from;
  std::vector<std::string> durations_from;
  std::vector<std::string> merge;
  std::optional<std::string> expectations_file;
  std::optional<std::string> write_expectations;
  bool print_config = false;
  Filter filter;
  RunOptions run;
  ConfigValues user;
  std::optional<std::uint64_t> seed;
  ColorChoice color = ColorChoice::automatic;
  bool quiet = false;
  bool verbose = false;
  bool list = false;
  std::optional<CTestRequest> list_for_ctest;
  bool mark_run_for_ctest = false;
  std::optional<int> skip_exit_code;
};

/// Describes one setting. The flag, the environment variable, the key in a settings file and the line in --help all
/// come from this description.
struct SettingSpec {
  /// A flag takes no value on the command line, and a list may be given several times.
  enum class Kind : unsigned char { flag, value, list };

  /// The long flag without its dashes.
  std::string_view name;
  Kind kind;
  std::string_view value_name;
  std::string_view group;
  std::string_view help;
  /// The default value in words, for --help. It is empty for a flag and for a setting that has no default.
  std::string_view by_default;
  /// Stores the value in `settings`. Throws an Error that says what was expected if `text` is not valid.
  void (*apply)(Settings& settings, std::string_view text);
  /// Whether the command that reruns a failure must repeat this setting.
  bool is_repeated_in_rerun = false;

  /// Returns whether the setting has an effect together with --merge.
  [[nodiscard]] bool applies_to_merge() const;
};

std::span<const SettingSpec> setting_specs();

/// Returns the description of a setting, or null if `key` is unknown or is one of the user's own keys.
const SettingSpec* find_setting(std::string_view key);

bool is_variable_of_a_setting(std::string_view variable);

/// Returns whether `key` is one of the user's own settings, for Context::config(). Such a key contains a dot.
inline bool is_user_key(std::string_view key) { return key.find('.') != std::string_view::npos; }

/// Parses a pattern. Throws an Error that quotes the pattern if it is not valid.
Pattern read_pattern(const std::string& text);

/// Combines the entries of all sources. `layers` goes from the weakest source to the strongest, and the strongest
/// source that has a key replaces all other entries for that key. Throws an Error with a one-line message for the first
/// entry or pattern that is not valid.
Settings resolve_settings(const std::vector<std::vector<SettingEntry>>& layers,
                          const std::vector<std::string>& patterns);

}  // namespace argosy::detail
