#include <argosy/error.hpp>
#include <argosy/matchers/text.hpp>
#include <argosy/matchers/values.hpp>

#include <fmt/format.h>

#include <climits>
#include <locale>
#include <regex>

#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// The default matcher of libstdc++ recurses for each character, and overflows the stack on long text. matches_whole
// uses its breadth-first matcher instead. That one cannot handle back-references, so those get this limit.
constexpr std::size_t max_recursive_text = 2000;
constexpr std::size_t max_pattern = 2000;

// libstdc++ fills these caches on first use without a lock, so two threads that compile their first expressions would
// race.
bool fill_caches_of_locale() {
  const auto& characters = std::use_facet<std::ctype<char>>(std::locale());
  for (int code = 0; code <= UCHAR_MAX; ++code) characters.narrow(characters.widen(static_cast<char>(code)), '\0');
  return true;
}

std::regex compile(const std::string& pattern) {
  [[maybe_unused]] static const bool caches_are_filled = fill_caches_of_locale();
  if (pattern.size() > max_pattern)
    throw Error(fmt::format("a regular expression has at most {} characters", max_pattern));
  try {
    return std::regex(pattern);
  } catch (const std::regex_error& error) {
    throw Error(fmt::format("{} is no regular expression: {}", in_quotes(pattern), error.what()));
  }
}

bool matches_whole(const std::string& pattern, std::string_view text) {
#ifdef __GLIBCXX__
  try {
    const std::regex breadth_first(pattern, std::regex::ECMAScript | std::regex_constants::__polynomial);
    return std::regex_match(text.begin(), text.end(), breadth_first);
  } catch (const std::regex_error&) {
    if (text.size() > max_recursive_text) {
      throw Error(
          fmt::format("a regular expression with a back-reference takes at most {} bytes of text", max_recursive_text));
    }
  }
#endif
  return std::regex_match(text.begin(), text.end(), std::regex(pattern));
}

}  // namespace

TextMatcher::TextMatcher(Kind kind, std::string_view pattern) : kind_(kind), pattern_(pattern) {
  if (kind == Kind::whole_regex || kind == Kind::partial_regex) compile(pattern_);
}

bool TextMatcher::matches_text(std::string_view text) const {
  switch (kind_) {
    case Kind::starts_with: return text.starts_with(pattern_);
    case Kind::ends_with: return text.ends_with(pattern_);
    case Kind::whole_regex: return matches_whole(pattern_, text);
    // This takes one pass over the text, whereas regex_search would start again at each position.
    case Kind::partial_regex: return matches_whole("[\\s\\S]*(?:" + pattern_ + ")[\\s\\S]*", text);
  }
  return false;
}

// A failure prints only the start of a long value, so a failed ends_with also shows the end.
std::string TextMatcher::explain_text(std::string_view text) const {
  constexpr std::size_t shown = 60;
  if (kind_ != Kind::ends_with || text.size() < Writer::default_limit) return {};
  return "it ends with " + to_text(text.substr(boundary_before(text, text.size() - shown)));
}

std::string TextMatcher::describe() const {
  switch (kind_) {
    case Kind::starts_with: return "starts with " + to_text(pattern_);
    case Kind::ends_with: return "ends with " + to_text(pattern_);
    case Kind::whole_regex: return "matches the regular expression " + to_text(pattern_);
    case Kind::partial_regex: return "contains the regular expression " + to_text(pattern_);
  }
  return {};
}

void reject_null_text() { throw Error("a matcher cannot compare with a null C string: pass nullptr itself"); }

}  // namespace argosy::detail
