// Every setting, once: its name, its help and how its text is read.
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

/// One setting as some source gave it.
struct Entry {
  std::string key;
  std::string value;
  /// How an error names it, such as "--jobs" or "argosy.properties:3: jobs".
  std::string origin;
};

struct ReportRequest {
  std::string kind;
  /// Empty for the standard output.
  std::string path;
};

enum class Granularity : unsigned char { whole_class, argument, test };

struct CTestRequest {
  Granularity granularity;
  std::string path;
};

struct Settings {
  /// The entries that won, by normal_key.
  std::multimap<std::string, Entry> in_force;
  std::vector<std::string> warnings;
  std::vector<ReportRequest> reports;
  std::vector<std::string> failed_from;
  std::vector<std::string> durations_from;
  std::vector<std::string> merge;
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
  std::optional<int> skip_exit_code;
};

struct SettingSpec {
  enum class Kind : unsigned char { flag, value, list };

  /// The long flag without its dashes.
  std::string_view name;
  Kind kind;
  std::string_view value_name;
  std::string_view group;
  std::string_view help;
  /// In words. Empty for a flag, and where there is none.
  std::string_view by_default;
  /// Throws an Error that says what is wrong with the text.
  void (*apply)(Settings& settings, std::string_view text);
  /// Whether the command that reruns a failure repeats it.
  bool shapes_a_rerun = false;

  [[nodiscard]] bool serves_a_merge() const;
};

std::span<const SettingSpec> setting_specs();

/// Null for a user's key, and for an unknown one.
const SettingSpec* find_setting(std::string_view key);

bool is_variable_of_a_setting(std::string_view variable);

/// It has a dot, and is for context.config().
inline bool is_users_key(std::string_view key) { return key.find('.') != std::string_view::npos; }

/// Throws an Error that quotes it.
Pattern read_pattern(const std::string& text);

/// `layers` go from the weakest source to the strongest, whose entries for a key replace those of the others. Throws an
/// Error of one line for the first entry or pattern that is wrong.
Settings resolve_settings(const std::vector<std::vector<Entry>>& layers, const std::vector<std::string>& patterns);

}  // namespace argosy::detail
