#include "text/tag_expression.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "text/strings.hpp"

namespace argosy::detail {

class TagParser {
 public:
  TagParser(std::string_view text, std::vector<TagExpression::Term>& terms) : text_(text), terms_(&terms) {}

  void parse() {
    alternatives(0);
    if (at_ < text_.size()) throw_expected("& or |");
  }

 private:
  static constexpr std::string_view blanks = " \t\r\n";

  void alternatives(std::size_t depth) {
    conjunction(depth);
    while (take('|')) {
      conjunction(depth);
      terms_->push_back({'|', {}});
    }
  }

  void conjunction(std::size_t depth) {
    operand(depth);
    while (take('&')) {
      operand(depth);
      terms_->push_back({'&', {}});
    }
  }

  void operand(std::size_t depth) {
    if (depth > TagExpression::max_depth)
      throw Error(fmt::format("it is nested more than {} deep", TagExpression::max_depth));
    if (take('!')) {
      operand(depth + 1);
      terms_->push_back({'!', {}});
    } else if (take('(')) {
      alternatives(depth + 1);
      if (!take(')')) throw_expected("&, | or )");
    } else {
      const std::size_t end = std::min(text_.find_first_of(" \t\r\n&|!()", at_), text_.size());
      if (end == at_) throw_expected("a tag");
      terms_->push_back({'\0', std::string(text_.substr(at_, end - at_))});
      at_ = end;
    }
  }

  bool take(char symbol) {
    at_ = std::min(text_.find_first_not_of(blanks, at_), text_.size());
    if (at_ == text_.size() || text_[at_] != symbol) return false;
    ++at_;
    return true;
  }

  [[noreturn]] void throw_expected(std::string_view wanted) const {
    if (at_ == text_.size()) throw Error(fmt::format("expected {} at the end", wanted));
    constexpr std::size_t shown = 20;
    throw Error(fmt::format("expected {} at position {}, before {}", wanted, at_ + 1,
                            in_quotes(shorten(text_.substr(at_), shown))));
  }

  std::string_view text_;
  std::vector<TagExpression::Term>* terms_;
  std::size_t at_ = 0;
};

TagExpression::TagExpression(std::string_view text) {
  // Pasted text may have no-break spaces, which would otherwise become part of a tag.
  TagParser(replace_all(text, "\u00A0", " "), terms_).parse();
}

std::vector<std::string> TagExpression::tags() const {
  std::vector<std::string> names;
  for (const Term& term : terms_) {
    if (term.operation == '\0') names.push_back(term.tag);
  }
  return names;
}

bool TagExpression::matches(const std::vector<std::string>& tags) const {
  std::vector<bool> stack;
  for (const Term& term : terms_) {
    if (term.operation == '\0') {
      stack.push_back(std::find(tags.begin(), tags.end(), term.tag) != tags.end());
    } else if (term.operation == '!') {
      stack.back().flip();
    } else {
      const bool right = stack.back();
      stack.pop_back();
      stack.back() = term.operation == '&' ? stack.back() && right : stack.back() || right;
    }
  }
  return stack.back();
}

std::optional<std::string> problem_with_tag(std::string_view tag) {
  if (!tag.empty() && tag.find_first_of(" \t\r\n&|!()") == std::string_view::npos) return std::nullopt;
  return "the tag " + in_quotes(tag) + ": a tag is not empty, and has no blank and none of & | ! ( )";
}

}  // namespace argosy::detail
