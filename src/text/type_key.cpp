#include "text/type_key.hpp"

namespace argosy::detail {

TypeKey::TypeKey(const std::type_info& type) : name_(type.name()) {
  constexpr std::string_view mangled_anonymous_namespace = "_GLOBAL__N";
  if (name_.find(mangled_anonymous_namespace) != std::string_view::npos)
    local_identity_ = reinterpret_cast<std::uintptr_t>(&type);
}

}  // namespace argosy::detail
