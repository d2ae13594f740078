#include "settings/properties.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "text/decoding.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// The last two pairs are the typographic quotes that word processors put in place of the first two.
constexpr std::array<std::pair<std::string_view, std::string_view>, 4> quote_marks{
    {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};

// Trims white space, the special spaces that text from a web page may contain, and the end-of-file mark of DOS.
std::string_view trim_blanks(std::string_view text) {
  for (std::size_t before = std::string_view::npos; before != text.size();) {
    before = text.size();
    text = trim(text);
    for (const std::string_view blank : {"\u00A0", "\u200B", "\u3000", "\x1A"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

bool is_comment_or_empty(std::string_view text) {
  return text.empty() || text.find_first_of("#;!") == 0 || text.starts_with("//");
}

// Removes a comment after a value. Such a comment must follow a space or a tab, so that "a#b" and "host=a;port=1" stay
// whole.
std::string_view before_comment(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    if ((text[at] == '#' || text[at] == ';') && (text[at - 1] == ' ' || text[at - 1] == '\t'))
      return text.substr(0, at);
  }
  return text;
}

// Removes the quotes or the comment around a value. Quotes have no escapes: a quoted value ends at the first closing
// quote that is followed only by white space or a comment.
std::string_view read_value(std::string_view raw) {
  const std::string_view text = trim_blanks(raw);
  for (const auto& [open, close] : quote_marks) {
    if (!text.starts_with(open)) continue;
    for (std::size_t end = text.find(close, open.size()); end != std::string_view::npos;
         end = text.find(close, end + 1)) {
      if (trim_blanks(before_comment(text.substr(end + close.size()))).empty())
        return text.substr(open.size(), end - open.size());
    }
    throw Error("the value starts with a quote but does not end with one");
  }
  return trim_blanks(before_comment(raw));
}

class Parser {
 public:
  explicit Parser(const std::string& file) : file_(&file) {}

  void read_line(std::string_view line, std::size_t number) {
    line = trim_blanks(line);
    if (is_comment_or_empty(line)) return;
    if (const std::string_view bare = trim_blanks(before_comment(line)); bare.starts_with('[') && bare.ends_with(']')) {
      section_ = lower_case(read_value(bare.substr(1, bare.size() - 2)));
      section_ = section_.empty() || section_ == "argosy" ? "" : section_ + ".";
      return;
    }
    const std::size_t separator = before_comment(line).find_first_of("=:");
    std::string_view name = read_value(line.substr(0, separator));
    if (name.starts_with("--")) name.remove_prefix(2);
    SettingEntry entry{section_ + std::string(name), "true",
                       fmt::format("{}:{}: {}", *file_, number, escape_for_one_line(shorten(name, 100)))};
    const SettingSpec* spec = find_setting(entry.key);
    if (!section_.empty() && find_setting(name) != nullptr) {
      throw Error(fmt::format(
          "{0} is a setting of Argosy's: put it above the first section, or for your own write {1}{0} there", name,
          section_));
    }
    if (separator != std::string_view::npos) {
      entry.value = read_value(line.substr(separator + 1));
    } else if (spec == nullptr || spec->kind != SettingSpec::Kind::flag) {
      throw Error("expected key = value, but found " + in_quotes(line));
    }
    if (name.empty()) throw Error("the key is missing");
    if (escape_invalid_utf8(entry.key + "=" + entry.value) != entry.key + "=" + entry.value ||
        line.find('\0') != std::string_view::npos) {
      throw Error(in_quotes(line) + " is not UTF-8; save the file as UTF-8");
    }
    if (spec == nullptr || spec->kind != SettingSpec::Kind::list) check_for_conflict(entry, number);
    entries.push_back(std::move(entry));
  }

  std::vector<SettingEntry> entries;

 private:
  void check_for_conflict(const SettingEntry& entry, std::size_t number) {
    const auto& [value, line] = seen_.try_emplace(normalized_key(entry.key), entry.value, number).first->second;
    if (value != entry.value)
      throw Error(fmt::format("{} is {} here, and {} in line {}", in_quotes(entry.key), in_quotes(entry.value),
                              in_quotes(value), line));
  }

  const std::string* file_;
  std::string section_;
  std::map<std::string, std::pair<std::string, std::size_t>> seen_;
};

}  // namespace

std::vector<SettingEntry> parse_properties(std::string_view bytes, const std::string& file) {
  Parser parser(file);
  std::size_t number = 0;
  try {
    const std::string text = decode_text(bytes);
    for (const std::string_view line : split(text, '\n')) parser.read_line(line, ++number);
  } catch (const Error& error) {
    throw Error(fmt::format("{}{}: {}", file, number > 0 ? ":" + std::to_string(number) : "", error.what()));
  }
  return std::move(parser.entries);
}

std::string property_value(std::string_view value) {
  std::string text = escape_for_one_line(value);
  const bool is_plain =
      !text.empty() && trim_blanks(text) == text && text.find_first_of("#;\"'\u201C\u2018") == std::string::npos;
  if (is_plain) return text;
  const auto* const marks = std::find_if(quote_marks.begin(), std::prev(quote_marks.end()),
                                         [&](const auto& pair) { return text.find(pair.second) == std::string::npos; });
  return fmt::format("{}{}{}", marks->first, text, marks->second);
}

}  // namespace argosy::detail
