#include <argosy/detail/type_of.hpp>

#include "platform/runtime_types.hpp"

namespace argosy::detail {

const std::type_info* find_dynamic_type(const void* object) { return platform::dynamic_type(object); }

}  // namespace argosy::detail
