#include "text/types.hpp"

#include "platform/runtime.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// `start` ends with the argument's own '<'.
void drop_template_argument(std::string& text, std::string_view start) {
  for (std::size_t at = text.find(start); at != std::string::npos; at = text.find(start, at)) {
    std::size_t end = at + start.size();
    for (int depth = 1; depth > 0 && end < text.size(); ++end) {
      if (text[end] == '<') ++depth;
      if (text[end] == '>') --depth;
    }
    text.erase(at, end - at);
  }
}

}  // namespace

std::string type_name(const std::type_info& type) {
  std::string name = platform::demangle(type.name());
  for (const char* noise : {"(anonymous namespace)::", "__cxx11::", "__1::", "_V2::", "[abi:cxx11]"})
    name = replace_all(name, noise, "");
  name = replace_all(name, " >", ">");
  for (const char* argument : {", std::allocator<", ", std::char_traits<", ", std::default_delete<"}) {
    drop_template_argument(name, argument);
  }
  name = replace_all(name, "std::basic_string<char>", "std::string");
  name = replace_all(name, "std::basic_string_view<char>", "std::string_view");
  return name;
}

TypeKey::TypeKey(const std::type_info& type) : name_(type.name()) {
  if (name_.find("_GLOBAL__N") != std::string_view::npos) local_identity_ = reinterpret_cast<std::uintptr_t>(&type);
}

}  // namespace argosy::detail
