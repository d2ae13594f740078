// Joins the parts of a FAIL, SKIP or INFO message, and pairs the expressions of a CAPTURE with their values.
#include <argosy/detail/message.hpp>

#include <cctype>
#include <vector>

#include "check/labels.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Splits a list of expressions at the commas that are outside brackets and literals. If `angles_nest` is true, `<` and
// `>` count as brackets.
std::vector<std::string_view> split_expressions(std::string_view text, bool angles_nest) {
  std::vector<std::string_view> expressions;
  std::size_t start = 0;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (quote != 0) {
      if (letter == '\\') ++at;
      if (letter == quote) quote = 0;
    } else if (letter == '"' ||
               (letter == '\'' && (at == 0 || std::isalnum(static_cast<unsigned char>(text[at - 1])) == 0))) {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{' || (angles_nest && letter == '<')) {
      ++depth;
    } else if (letter == ')' || letter == ']' || letter == '}' ||
               (angles_nest && letter == '>' && at > 0 && text[at - 1] != '-')) {
      --depth;
    } else if (letter == ',' && depth <= 0) {
      expressions.push_back(trim(text.substr(start, at - start)));
      start = at + 1;
    }
  }
  expressions.push_back(trim(text.substr(start)));
  return expressions;
}

}  // namespace

std::string join_message(std::initializer_list<MessagePart> parts) {
  std::string text;
  for (const MessagePart& part : parts) {
    // This is more than a failure keeps of its message.
    constexpr std::size_t text_limit = 100'000;
    const std::size_t limit = part.is_text ? text_limit : Writer::default_limit;
    text += part.value.print != nullptr ? text_for(part.value, limit) : std::string(part.text);
  }
  return text;
}

std::string join_captures(const char* names, std::initializer_list<Printable> values) {
  // A `<` may be a comparison or may open template arguments. Use the reading that gives one expression for each value.
  std::vector<std::string_view> expressions = split_expressions(names, false);
  if (expressions.size() != values.size()) expressions = split_expressions(names, true);
  std::vector<std::string> lines;
  for (const Printable value : values) lines.push_back(text_for(value));
  if (expressions.size() != values.size()) return std::string(names) + " = " + join(lines, ", ");
  for (std::size_t at = 0; at < lines.size(); ++at)
    lines[at] = with_label(std::string(expressions[at]) + " = ", lines[at]);
  return join(lines, "\n");
}

}  // namespace argosy::detail
