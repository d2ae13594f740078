#include "context/arguments.hpp"

#include <argosy/error.hpp>
#include <argosy/product.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "context/access.hpp"
#include "text/strings.hpp"
#include "text/tag_expression.hpp"

namespace argosy {
namespace detail {

struct ArgumentList {
  std::vector<SuppliedArgument> arguments;
  /// The number of arguments at the start that came from a braced list, whose order is the same in every process.
  std::size_t listed = 0;
  bool named_by_position = false;
};

namespace {

constexpr std::size_t max_printed_name = 100;

// Returns false if all names are certainly different, which is the usual case. Comparing hashes finds that out without
// the allocation for each name that number_repeats needs.
bool may_repeat_a_name(const std::vector<SuppliedArgument>& arguments) {
  std::vector<std::size_t> hashes;
  hashes.reserve(arguments.size());
  for (const SuppliedArgument& argument : arguments) hashes.push_back(std::hash<std::string>{}(argument.name));
  std::sort(hashes.begin(), hashes.end());
  return std::adjacent_find(hashes.begin(), hashes.end()) != hashes.end();
}

// Appends " (2)", " (3)" and so on to repeated names. A number is skipped if the user has already given that name, such
// as "a (2)", to another argument.
void number_repeats(ArgumentList& list) {
  std::vector<SuppliedArgument>& arguments = list.arguments;
  std::unordered_set<std::string> taken;
  for (const SuppliedArgument& argument : arguments) taken.insert(argument.name);
  std::unordered_map<std::string, std::size_t> last_number;
  for (SuppliedArgument& argument : arguments) {
    std::size_t& number = last_number[argument.name];
    if (++number == 1) continue;
    if (argument.index >= list.listed) list.named_by_position = true;
    while (!taken.insert(fmt::format("{} ({})", argument.name, number)).second) ++number;
    argument.name += fmt::format(" ({})", number);
  }
}

std::vector<std::string> list_of(const ArgumentTags& tags) {
  std::vector<std::string> list;
  for (std::string_view rest = tags.text; !rest.empty();) {
    const std::string_view tag = rest.substr(0, rest.find(' '));
    if (std::ranges::find(list, tag) == list.end()) list.emplace_back(tag);
    rest.remove_prefix(tag.size() + 1);
  }
  return list;
}

}  // namespace

ArgumentList*& Access::list(Arguments& arguments) { return arguments.list_; }

SuppliedArguments take_arguments(Arguments& arguments) {
  ArgumentList* list = Access::list(arguments);
  if (list == nullptr) return {};
  if (may_repeat_a_name(list->arguments)) number_repeats(*list);
  return {std::move(list->arguments), list->named_by_position};
}

void note_names_by_position(Arguments& arguments) {
  if (ArgumentList* list = Access::list(arguments)) list->named_by_position = true;
}

void note_product_elements(Arguments& arguments, const ProductElement* elements) {
  for (SuppliedArgument& argument : Access::list(arguments)->arguments) argument.elements = elements;
}

void add_tag(ArgumentTags& tags, std::string_view tag) {
  if (const std::optional<std::string> problem = problem_with_tag(tag))
    throw Error("an argument cannot have " + *problem);
  tags.text.append(tag).push_back(' ');
}

ArgumentName name_from_text(std::string_view text) { return {shorten(text, max_printed_name), true}; }

ArgumentName name_from_printing(Printable value) {
  Writer out(max_printed_name);
  out.ignore_printers_of_strings();
  value.print(out, value.value);
  return {out.take(), out.is_usable_as_name()};
}

std::string name_or_index(ArgumentName& name, std::size_t index) {
  return name.is_usable ? std::move(name.text) : std::to_string(index);
}

std::string join_names(std::initializer_list<std::string_view> names) {
  return join({names.begin(), names.end()}, ",");
}

void check_argument_count(std::size_t count) {
  if (count > max_arguments)
    throw Error(fmt::format("a class can have at most {} arguments, and this supplier gives more", max_arguments));
}

void check_product_size(std::initializer_list<std::size_t> sizes) {
  std::size_t total = 1;
  for (const std::size_t size : sizes) check_argument_count(total *= size);
}

}  // namespace detail

Arguments::Arguments(std::initializer_list<detail::ListedArgument> values) : Arguments() {
  for (const detail::ListedArgument& value : values) append(value.name, std::move(value.payload));
  if (list_ == nullptr) return;
  list_->listed = values.size();
  list_->named_by_position = false;
}

Arguments& Arguments::operator=(Arguments&& other) noexcept {
  const Arguments old(std::move(*this));
  list_ = std::exchange(other.list_, nullptr);
  return *this;
}

Arguments::~Arguments() { delete list_; }

std::size_t Arguments::size() const { return list_ == nullptr ? 0 : list_->arguments.size(); }

void Arguments::reserve(std::size_t count) {
  detail::check_argument_count(count);
  if (list_ == nullptr) list_ = new detail::ArgumentList;
  list_->arguments.reserve(count);
}

void Arguments::append(detail::ArgumentName& name, detail::Box payload) {
  const std::size_t index = size();
  detail::check_argument_count(index + 1);
  if (list_ == nullptr) list_ = new detail::ArgumentList;
  if (!name.is_usable) list_->named_by_position = true;
  list_->arguments.push_back(
      {detail::name_or_index(name, index), std::move(payload), index, false, detail::list_of(name.tags)});
}

}  // namespace argosy
