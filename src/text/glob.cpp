#include "text/glob.hpp"

#include <argosy/error.hpp>

#include <algorithm>
#include <charconv>

#include "text/escapes.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// These are the tokens for `*` and `?`.
constexpr int any_text = -1;
constexpr int any_character = -2;

// `text` starts after a backslash. Removes the rest of the escape from it, and returns the byte that the escape means.
int take_escape(std::string_view& text) {
  if (text.empty()) throw Error("it ends in a lone backslash");
  const char letter = text.front();
  text.remove_prefix(1);
  switch (letter) {
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    case 'x': {
      const std::string digits(text.substr(0, 2));
      unsigned byte = 0;
      const char* const end = std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr;
      if (end - digits.data() != 2) throw Error("\\x needs two hexadecimal digits");
      text.remove_prefix(2);
      return static_cast<int>(byte);
    }
    default: return static_cast<unsigned char>(letter);
  }
}

}  // namespace

std::string escape_name(std::string_view name) {
  std::string text;
  while (!name.empty()) {
    const CodePoint point = first_code_point(name);
    const std::string_view bytes = name.substr(0, point.size);
    if (!point.valid || is_invisible(point.value)) {
      for (const char byte : bytes) append_escape(text, static_cast<unsigned char>(byte), true);
    } else {
      if (bytes.find_first_of("/\\*?") == 0) text += '\\';
      text += bytes;
    }
    name.remove_prefix(point.size);
  }
  return text;
}

std::vector<std::string_view> split_segments(std::string_view text) {
  std::vector<std::string_view> segments;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\\') {
      ++at;
    } else if (text[at] == '/') {
      segments.push_back(text.substr(start, at - start));
      start = at + 1;
    }
  }
  segments.push_back(text.substr(start));
  return segments;
}

Glob::Glob(std::string_view text) {
  while (!text.empty()) {
    const auto letter = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    switch (letter) {
      case '\\': tokens_.push_back(take_escape(text)); break;
      case '*': tokens_.push_back(any_text); break;
      case '?': tokens_.push_back(any_character); break;
      default: tokens_.push_back(letter);
    }
  }
}

// After a mismatch, the most recent `*` takes one more character and matching resumes behind it. An earlier `*` never
// needs to take more, so the time cannot grow exponentially.
bool Glob::matches(std::string_view name) const {
  auto token = tokens_.begin();
  auto after_star = tokens_.begin();
  std::string_view rest_at_star;
  while (!name.empty()) {
    const bool has_token = token != tokens_.end();
    if (has_token && *token == any_text) {
      after_star = ++token;
      rest_at_star = name;
    } else if (has_token && (*token == any_character || *token == static_cast<unsigned char>(name.front()))) {
      name.remove_prefix(*token++ == any_character ? first_code_point(name).size : 1);
    } else if (after_star != tokens_.begin()) {
      rest_at_star.remove_prefix(first_code_point(rest_at_star).size);
      name = rest_at_star;
      token = after_star;
    } else {
      return false;
    }
  }
  return std::all_of(token, tokens_.end(), [](int rest) { return rest == any_text; });
}

bool Glob::matches_everything() const { return !tokens_.empty() && matches(""); }

std::optional<std::string> Glob::literal() const {
  std::string name;
  for (const int token : tokens_) {
    if (token < 0) return std::nullopt;
    name += static_cast<char>(token);
  }
  return name;
}

}  // namespace argosy::detail
