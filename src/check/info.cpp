#include "check/info.hpp"

#include <argosy/checks.hpp>

#include <algorithm>
#include <exception>
#include <utility>
#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_info = 4000;

struct InfoLine {
  std::size_t id;
  std::string text;
};

thread_local bool lines_destroyed = false;

struct InfoLines {
  std::vector<InfoLine> open;
  // Outermost last.
  std::vector<std::string> unwound;
  // A check after the unwinding shows that the user caught that exception.
  const char* site_at_unwinding = nullptr;
  std::size_t last_id = 0;

  ~InfoLines() { lines_destroyed = true; }
};

// Null in a static destructor, which runs after those of thread_local objects.
InfoLines* lines_here() {
  if (lines_destroyed) return nullptr;
  thread_local InfoLines lines;
  return &lines;
}

std::string render(std::string_view text) { return "\n" + indent(text, "  "); }

// Splits at the commas that lie outside brackets and literals.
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

Info::Info(std::string text) : uncaught_at_start_(std::uncaught_exceptions()) {
  InfoLines* lines = lines_here();
  if (lines == nullptr) return;
  if (uncaught_at_start_ == 0) lines->unwound.clear();
  id_ = ++lines->last_id;
  lines->open.push_back({id_, text.size() > max_info ? shorten(text, max_info) : std::move(text)});
}

Info::~Info() {
  InfoLines* lines = lines_here();
  if (lines == nullptr) return;
  // Coroutines can end their blocks in any order.
  const auto own =
      std::find_if(lines->open.rbegin(), lines->open.rend(), [&](const InfoLine& line) { return line.id == id_; });
  if (own == lines->open.rend()) return;
  if (std::uncaught_exceptions() > uncaught_at_start_) {
    if (lines->site_at_unwinding != last_site) lines->unwound.clear();
    lines->site_at_unwinding = last_site;
    lines->unwound.push_back(std::move(own->text));
  }
  lines->open.erase(std::next(own).base());
}

std::string info_lines() {
  std::string text;
  if (const InfoLines* lines = lines_here()) {
    for (const InfoLine& line : lines->open) text += render(line.text);
  }
  return text;
}

std::string take_unwound_info_lines() {
  std::string text = info_lines();
  if (const InfoLines* lines = lines_here(); lines != nullptr && lines->site_at_unwinding == last_site) {
    // Nothing tells whether it was this exception, or an earlier one that the user caught.
    if (!lines->unwound.empty()) text += "\n  last INFO that an exception unwound:";
    for (std::size_t at = lines->unwound.size(); at-- > 0;) text += render(indent(lines->unwound[at], "  "));
  }
  forget_unwound_info();
  return text;
}

void forget_unwound_info() {
  if (InfoLines* lines = lines_here()) lines->unwound.clear();
}

std::string join_message(std::initializer_list<MessagePart> parts) {
  std::string text;
  for (const MessagePart& part : parts)
    text += part.value.print != nullptr ? text_for(part.value) : std::string(part.text);
  return text;
}

std::string join_captures(const char* names, std::initializer_list<Printable> values) {
  // `<` may compare or open template arguments. The number of values tells which.
  std::vector<std::string_view> expressions = split_expressions(names, false);
  if (expressions.size() != values.size()) expressions = split_expressions(names, true);
  std::vector<std::string> lines;
  for (const Printable value : values) lines.push_back(text_for(value));
  if (expressions.size() != values.size()) return std::string(names) + " = " + join(lines, ", ");
  for (std::size_t at = 0; at < lines.size(); ++at) lines[at].insert(0, std::string(expressions[at]) + " = ");
  return join(lines, "\n");
}

}  // namespace argosy::detail
