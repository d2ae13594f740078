#include "text/type_names.hpp"

#include <algorithm>

#include "platform/runtime_types.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// `at` lies within a list of template arguments. Returns the position after the '>' that closes that list.
std::size_t end_of_arguments(std::string_view text, std::size_t at) {
  for (int depth = 1; depth > 0 && at < text.size(); ++at) {
    if (text[at] == '<') ++depth;
    if (text[at] == '>') --depth;
  }
  return at;
}

// Removes each template argument that begins with `start`, which must end with that argument's own '<'.
void drop_template_argument(std::string& text, std::string_view start) {
  for (std::size_t at = text.find(start); at != std::string::npos; at = text.find(start, at))
    text.erase(at, end_of_arguments(text, at + start.size()) - at);
}

}  // namespace

std::string simplify_test_case_names(std::string name) {
  constexpr std::string_view prefix = "argosy_case_";
  for (std::size_t at = name.find(prefix); at != std::string::npos; at = name.find(prefix, at)) {
    std::size_t end = std::min(name.find_first_not_of("0123456789", at + prefix.size()), name.size());
    if (name[end] == '<') end = end_of_arguments(name, end + 1);
    name.replace(at, end - at, "TEST_CASE");
  }
  return name;
}

std::string type_name(const std::type_info& type) {
  std::string name = simplify_test_case_names(platform::demangle(type.name()));
  for (const char* noise : {"(anonymous namespace)::", "__cxx11::", "__1::", "__fs::", "_V2::", "[abi:cxx11]"})
    name = replace_all(name, noise, "");
  name = replace_all(name, " >", ">");
  for (const char* argument : {", std::allocator<", ", std::char_traits<", ", std::default_delete<"}) {
    drop_template_argument(name, argument);
  }
  name = replace_all(name, "std::basic_string<char>", "std::string");
  name = replace_all(name, "std::basic_string_view<char>", "std::string_view");
  // type_of() wraps each type in a TypeTag.
  constexpr std::string_view tag = "argosy::detail::TypeTag<";
  if (name.starts_with(tag)) return name.substr(tag.size(), name.size() - tag.size() - 1);
  return name;
}

}  // namespace argosy::detail
