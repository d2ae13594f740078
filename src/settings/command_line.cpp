#include "settings/command_line.hpp"

#include <argosy/error.hpp>
#include <argosy/version.hpp>

#include <fmt/format.h>
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <iterator>
#include <map>

#include "settings/help.hpp"
#include "settings/word_encoding.hpp"
#include "text/escapes.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

[[noreturn]] void throw_unknown_flag(const std::string& word) {
  const std::string flag = word.substr(0, word.find('='));
  Nearest nearest(flag);
  for (const SettingSpec& spec : setting_specs()) nearest.consider("--" + std::string(spec.name));
  throw Error(fmt::format("unknown flag {}; {}", in_quotes(flag),
                          nearest.is_close() ? "did you mean " + nearest.best() + "?" : "see --help"));
}

SettingEntry definition_entry(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0)
    throw Error(fmt::format("-D {}: expected KEY=VALUE", in_quotes(text)));
  const std::string key = text.substr(0, equals);
  return {key, text.substr(equals + 1), "-D " + escape_for_one_line(key)};
}

CLI::Option* add_value_option(CLI::App& app, const std::string& flag) {
  // Without these settings, CLI11 would also take the patterns that follow the value.
  return app.add_option(flag)->type_size(1)->expected(1)->allow_extra_args(false)->multi_option_policy(
      CLI::MultiOptionPolicy::TakeAll);
}

}  // namespace

CommandLine parse_command_line(const std::vector<std::string>& words) {
  CommandLine line;
  line.program = words.empty() ? "tests" : words.front();
  const auto first = words.begin() + (words.empty() ? 0 : 1);
  const auto separator = std::find(first, words.end(), "--");

  // Skip CLI11 if there are no flags, because setting it up is a noticeable part of a short run.
  if (std::none_of(first, separator, [](const std::string& word) { return word.starts_with('-'); })) {
    line.patterns.assign(first, separator);
    if (separator != words.end()) line.patterns.insert(line.patterns.end(), std::next(separator), words.end());
    return line;
  }

  CLI::App app;
  app.set_help_flag();
  // The patterns are the words that CLI11 leaves over.
  app.allow_extras();
  const CLI::Option* help = app.add_flag("-h,--help");
  const CLI::Option* version = app.add_flag("--version");
  const CLI::Option* definitions = add_value_option(app, "-D");
  for (const SettingSpec& spec : setting_specs()) {
    const std::string flag = "--" + std::string(spec.name);
    // Adding an option takes time, so only the flags that occur on the command line are added.
    if (std::none_of(first, separator, [&](const std::string& word) { return word.starts_with(flag); })) continue;
    if (spec.kind == SettingSpec::Kind::flag) {
      app.add_flag(flag);
    } else {
      add_value_option(app, flag);
    }
  }
  // CLI11 would read "--tag=" as "--tag", and take the next word as its value.
  for (auto word = first; word != separator; ++word) {
    if (word->starts_with("--") && word->find('=') == word->size() - 1)
      throw Error(fmt::format("{} needs a value", escape_for_one_line(*word)));
  }
  // CLI11 takes the words in reverse order.
  std::vector<std::string> encoded;
  std::transform(std::make_reverse_iterator(separator), std::make_reverse_iterator(first), std::back_inserter(encoded),
                 encode_word);
  try {
    app.parse(std::move(encoded));
  } catch (const CLI::ArgumentMismatch&) {
    throw Error(fmt::format("{} needs a value", escape_for_one_line(*std::prev(separator))));
  } catch (const CLI::ParseError& error) {
    throw Error(escape_for_one_line(decode_word(error.what())));
  }

  for (const std::string& word : app.remaining()) line.patterns.push_back(decode_word(word));
  for (const std::string& word : line.patterns) {
    if (word.starts_with('-')) throw_unknown_flag(word);
  }
  if (separator != words.end()) line.patterns.insert(line.patterns.end(), std::next(separator), words.end());

  std::map<const CLI::Option*, std::size_t> taken;
  for (const CLI::Option* option : app.parse_order()) {
    const std::string value = decode_word(option->results().at(taken[option]++));
    if (option == definitions) {
      line.entries.push_back(definition_entry(value));
    } else if (option != help && option != version) {
      line.entries.push_back({option->get_lnames().front(), value, option->get_name()});
    }
  }
  if (version->count() > 0)
    line.help_or_version =
        fmt::format("Argosy {}.{}.{}\n", ARGOSY_VERSION_MAJOR, ARGOSY_VERSION_MINOR, ARGOSY_VERSION_PATCH);
  if (help->count() > 0) line.help_or_version = help_text(line.program);
  return line;
}

}  // namespace argosy::detail
