// Every setting, once: its name, its help and how its text is read.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "fixtures/config.hpp"
#include "plan/run_options.hpp"
#include "plan/selection.hpp"

namespace argosy::detail {

enum class ColorChoice : unsigned char { automatic, always, never };

struct Settings {
  Filter filter;
  RunOptions run;
  ConfigValues user;
  std::optional<std::uint64_t> seed;
  ColorChoice color = ColorChoice::automatic;
  bool quiet = false;
  bool verbose = false;
  bool list = false;
};

struct SettingSpec {
  enum class Kind : unsigned char { flag, value, list };

  /// The long flag without its dashes.
  std::string_view name;
  Kind kind;
  std::string_view value_name;
  std::string_view group;
  std::string_view help;
  /// Throws an Error that says what is wrong with the text.
  void (*apply)(Settings& settings, std::string_view text);
  /// Whether the command that reruns a failure repeats it.
  bool shapes_a_rerun = false;
};

std::span<const SettingSpec> setting_specs();

/// Null for a user's key, and for an unknown one.
const SettingSpec* find_setting(std::string_view key);

/// One setting as some source gave it.
struct Entry {
  std::string key;
  std::string value;
  /// How an error names it, such as "--jobs".
  std::string origin;
};

/// `layers` go from the weakest source to the strongest, whose entries for a key replace those of the others. Throws an
/// Error of one line for the first entry or pattern that is wrong.
Settings resolve_settings(const std::vector<std::vector<Entry>>& layers, const std::vector<std::string>& patterns);

}  // namespace argosy::detail
