#include <argosy/detail/difference.hpp>

#include <fmt/format.h>

#include <array>

#include "check/text_difference.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_keys = 5;
constexpr std::size_t max_value = 120;
constexpr std::array<const char*, 3> key_labels{"only in left", "only in right", "changed"};

// Prints a value on one line, because it stands in the middle of a sentence.
std::string short_text(const Printable& value) { return replace_all(text_for(value, max_value), "\n", "\\n"); }

void add_lines(std::string& text, int depth, std::string_view lines) {
  if (lines.empty()) return;
  if (!text.empty()) text += '\n';
  text += indent(lines, std::string(2 * static_cast<std::size_t>(depth), ' '));
}

}  // namespace

bool print_alike(Printable left, Printable right) {
  constexpr std::size_t limit = 1'000'000;
  return text_for(left, limit) == text_for(right, limit);
}

bool is_cut_off(Printable value) { return text_for(value, Writer::default_limit + 1).size() > Writer::default_limit; }

void Explanation::texts(CodeUnits left, CodeUnits right) {
  const std::string left_text = to_utf8(left);
  const std::string right_text = to_utf8(right);
  const std::string difference = text_difference(left_text, right_text);
  add_lines(text_, depth_, difference);
  const bool sizes_changed = left_text.size() != left.size || right_text.size() != right.size;
  if (sizes_changed && difference.find("first difference at index") != std::string::npos)
    add_lines(text_, depth_, "(the index and the sizes count bytes of UTF-8)");
}

void Explanation::sizes(std::size_t left, std::size_t right) {
  add_lines(text_, depth_,
            left == right ? fmt::format("sizes: both {}", left) : fmt::format("sizes: {} and {}", left, right));
}

void Explanation::element(std::size_t index, const Printable* left, const Printable* right) {
  const auto side = [](const Printable* value) { return value != nullptr ? short_text(*value) : "the end"; };
  add_lines(text_, depth_, fmt::format("first difference at index {}: {} against {}", index, side(left), side(right)));
}

void Explanation::key(Key kind, Printable name, const Printable* left, const Printable* right) {
  const auto position = static_cast<std::size_t>(kind);
  if (keys_[position]++ >= max_keys) return;
  std::string line = fmt::format("{}: {}", key_labels.at(position), short_text(name));
  if (left != nullptr) line += ": " + short_text(*left);
  if (right != nullptr) line += " against " + short_text(*right);
  add_lines(text_, depth_, line);
}

void Explanation::member(std::size_t index, Printable left, Printable right) {
  add_lines(text_, depth_,
            fmt::format("first difference in member {}: {} against {}", index, short_text(left), short_text(right)));
}

void Explanation::compared_as(Printable value, Printable converted) {
  add_lines(text_, depth_, fmt::format("{} is compared as {}", short_text(value), short_text(converted)));
}

void Explanation::compared_addresses() {
  add_lines(text_, depth_, "== compares the addresses of C strings: to compare their text, make one a std::string");
}

void Explanation::not_a_number() {
  add_lines(text_, depth_, "NaN is neither equal to, less than nor greater than anything, itself included");
}

bool Explanation::descend() { return ++depth_ < Writer::max_depth; }

std::string Explanation::take() {
  for (std::size_t position = 0; position < key_labels.size(); ++position) {
    if (keys_[position] <= max_keys) continue;
    add_lines(text_, depth_,
              fmt::format("{}: {}", key_labels.at(position), count_of(keys_[position] - max_keys, "more key")));
  }
  return std::move(text_);
}

}  // namespace argosy::detail
