#include "plan/expectation_file.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "plan/pattern.hpp"
#include "text/decoding.hpp"
#include "text/escapes.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

constexpr std::array<std::pair<std::string_view, ResultKinds>, 6> expectation_keywords{
    {{"fail", result_kind::fail},
     {"crash", result_kind::crash},
     {"timeout", result_kind::timeout},
     {"flaky", result_kind::pass | result_kind::fail},
     {"skip", result_kind::skip},
     {"pass", result_kind::pass}}};

// The last two pairs are the typographic quotes that word processors put in place of the first two.
constexpr std::array<std::pair<std::string_view, std::string_view>, 4> pattern_quotes{
    {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};

// Besides white space, these are the special spaces of text from a web page, and the end-of-file mark of DOS. An id
// has escapes for all but the plain space.
constexpr std::array<std::string_view, 8> blanks{" ", "\t", "\f", "\v", "\u00A0", "\u200B", "\u3000", "\x1A"};

std::size_t blank_at_start(std::string_view text) {
  const auto* const found =
      std::ranges::find_if(blanks, [&](std::string_view blank) { return text.starts_with(blank); });
  return found == blanks.end() ? 0 : found->size();
}

std::string_view after_blanks(std::string_view text) {
  while (const std::size_t size = blank_at_start(text)) text.remove_prefix(size);
  return text;
}

// Returns the text from its start to the first blank or `#`.
std::string_view first_word(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size() && text[size] != '#' && blank_at_start(text.substr(size)) == 0) ++size;
  return text.substr(0, size);
}

ResultKinds read_keyword(std::string_view word) {
  const std::string lower = lower_case(word);
  Nearest nearest(word);
  for (const auto& [keyword, kinds] : expectation_keywords) {
    if (keyword == lower) return kinds;
    nearest.consider(keyword);
  }
  throw Error("expected fail, crash, timeout, flaky, skip or pass, but found " + in_quotes(word) +
              (nearest.is_close() ? "; did you mean " + in_quotes(nearest.best()) + "?" : ""));
}

ResultKinds read_keywords(std::string_view words) {
  ResultKinds kinds = 0;
  for (const std::string_view word : split(words, '+')) kinds |= read_keyword(word);
  if (includes(kinds, result_kind::skip) && kinds != result_kind::skip)
    throw Error("skip cannot be combined with another keyword");
  return kinds;
}

// Removes a pattern from the start of `rest` and returns it. A backslash protects the next character, as it does in
// every pattern, so an escaped quote, `#` or space does not end the pattern.
std::string_view take_pattern(std::string_view& rest) {
  const auto* const quotes =
      std::ranges::find_if(pattern_quotes, [&](const auto& pair) { return rest.starts_with(pair.first); });
  const bool is_quoted = quotes != pattern_quotes.end();
  if (is_quoted) rest.remove_prefix(quotes->first.size());
  const std::string_view text = rest;
  std::size_t size = 0;
  while (!rest.empty() && !rest.starts_with(is_quoted ? quotes->second : "#")) {
    const std::size_t blank = is_quoted ? 0 : blank_at_start(rest);
    const std::size_t character = rest.front() == '\\' && rest.size() > 1 ? 2 : 1;
    rest.remove_prefix(blank > 0 ? blank : character);
    if (blank == 0) size = text.size() - rest.size();
  }
  if (!is_quoted) return text.substr(0, size);
  if (rest.empty()) throw Error("the pattern starts with a quote but does not end with one");
  rest = after_blanks(rest.substr(quotes->second.size()));
  if (!rest.empty() && !rest.starts_with('#'))
    throw Error("expected # and a reason after the quoted pattern, but found " + in_quotes(rest));
  return text.substr(0, size);
}

// As a selection, the id of a hook stands for the tests below that hook. A line with such an id would therefore not
// mean what it says.
bool names_a_hook(std::string_view pattern) {
  const std::vector<std::string_view> segments = split_segments(pattern);
  if (segments.size() > 2 && segments[2] == agreement_name) return true;
  return is_hook_name(segments[0]) ||
         (segments.size() > 1 && (is_hook_name(segments[1]) || nested_class_of_hook(segments[1])));
}

void check_expected_pattern(std::string_view pattern) {
  if (pattern.empty()) throw Error("the pattern is missing after the keyword");
  if (escape_invalid_utf8(pattern) != pattern || pattern.find('\0') != std::string_view::npos)
    throw Error(in_quotes(pattern) + " is not UTF-8; save the file as UTF-8");
  if (names_a_hook(pattern))
    throw Error(in_quotes(pattern) + " is not a test: a failure of a hook, an agreement or the run cannot be expected");
  try {
    static_cast<void>(Pattern(pattern));
  } catch (const Error& error) {
    throw Error(fmt::format("the pattern {}: {}", in_quotes(pattern), error.what()));
  }
}

std::string read_reason(std::string_view comment) {
  std::string_view rest = after_blanks(comment.substr(std::min<std::size_t>(1, comment.size())));
  const std::string_view text = rest;
  std::size_t size = 0;
  for (; !rest.empty(); rest = after_blanks(rest.substr(1))) size = text.size() - rest.size() + 1;
  return escape_invalid_utf8(text.substr(0, size));
}

// `place` is the file and the line.
TestExpectation read_expectation(std::string_view line, const std::string& place, std::vector<std::string>& warnings) {
  const std::string_view keywords = first_word(line);
  TestExpectation expectation;
  expectation.kinds = read_keywords(keywords);
  std::string_view rest = after_blanks(line.substr(keywords.size()));
  const std::string_view pattern_and_reason = rest;
  expectation.pattern = take_pattern(rest);
  check_expected_pattern(expectation.pattern);
  // If the `#` was meant as part of a name, the line now matches other tests than it should.
  const bool touches_pattern = pattern_and_reason.size() == expectation.pattern.size() + rest.size();
  if (touches_pattern && rest.size() > 1 && blank_at_start(rest.substr(1)) == 0) {
    warnings.push_back(
        fmt::format("{}: the pattern ends before the #, as {}; put it in quotes if the # is part of a name", place,
                    in_quotes(expectation.pattern)));
  }
  expectation.origin = place;
  expectation.why = read_reason(rest);
  return expectation;
}

}  // namespace

std::string ExpectationFile::bytes_with(const std::vector<std::string>& new_lines) const {
  std::string bytes(has_byte_order_mark ? byte_order_mark : "");
  for (const std::string& line : new_lines) bytes.append(line).append(has_windows_line_ends ? "\r\n" : "\n");
  return bytes;
}

ExpectationFile parse_expectations(std::string_view bytes, const std::string& name) {
  ExpectationFile file;
  file.has_byte_order_mark = bytes.starts_with(byte_order_mark);
  file.has_windows_line_ends = bytes.find("\r\n") != std::string_view::npos;
  std::string place = escape_for_one_line(name);
  const std::string prefix = place + ":";
  try {
    const std::string text = decode_text(bytes);
    std::vector<std::string_view> lines = split(text, '\n');
    if (lines.back().empty()) lines.pop_back();
    for (const std::string_view line : lines) {
      file.lines.emplace_back(line);
      const std::string_view content = after_blanks(line);
      if (content.empty() || content.starts_with('#')) continue;
      place = prefix + std::to_string(file.lines.size());
      file.expectations.push_back(read_expectation(content, place, file.warnings));
      file.positions.push_back(file.lines.size() - 1);
    }
  } catch (const Error& error) {
    throw Error(place + ": " + error.what());
  }
  return file;
}

std::string expectation_line(ResultKinds kinds, const std::string& test_id, std::string_view why) {
  // A test whose id looks like that of a hook needs an escape, or the line would be refused.
  const std::string id = names_a_hook(test_id) ? replace_all(test_id, ")", "\\)") : test_id;
  const bool needs_quotes =
      id.find('#') != std::string::npos || id.starts_with(' ') || id.ends_with(' ') ||
      std::ranges::any_of(pattern_quotes, [&](const auto& pair) { return id.starts_with(pair.first); });
  std::string line = keywords_of(kinds) + " " + (needs_quotes ? '"' + replace_all(id, "\"", "\\\"") + '"' : id);
  if (!why.empty()) line += "  # " + escape_for_one_line(why);
  return line;
}

std::string with_keywords(const std::string& line, ResultKinds kinds) {
  const std::string_view content = after_blanks(line);
  return line.substr(0, line.size() - content.size()) + keywords_of(kinds) +
         std::string(content.substr(first_word(content).size()));
}

}  // namespace argosy::detail
