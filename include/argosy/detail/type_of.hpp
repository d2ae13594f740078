// Identifies and names the user's types without needing their own run-time type information.
//
// If a library is built with -fno-rtti, its classes with virtual functions have no std::type_info. `typeid` on such a
// class, or on a pointer to it, does not link, and `typeid` on one of its objects follows a null pointer.
#pragma once

#include <argosy/detail/traits.hpp>

#include <typeinfo>

namespace argosy::detail {

/// An empty type that stands for T. Its std::type_info contains the name of T, but does not refer to that of T.
template <class T>
struct ARGOSY_DETAIL_API TypeTag{};

/// Takes the place of `typeid(T)`, and ignores references and `const` as `typeid` does. T may be incomplete. The result
/// is never equal to `typeid(T)`, but Argosy's messages show both under the same name.
template <class T>
ARGOSY_DETAIL_INLINE constexpr const std::type_info& type_of() {
  return typeid(TypeTag<std::remove_cvref_t<T>>);
}

/// Returns the most derived type of an object that has virtual functions, or null if its class has no std::type_info.
ARGOSY_DETAIL_API const std::type_info* find_dynamic_type(const void* object);

/// Takes the place of `typeid(value)`. Gives the declared type if the most derived type is not known.
template <class T>
const std::type_info& dynamic_type_of([[maybe_unused]] const T& value) {
  if constexpr (std::is_polymorphic_v<T>) {
    const volatile void* object = address_of(value);
    if (const std::type_info* type = find_dynamic_type(const_cast<const void*>(object))) return *type;
  }
  return type_of<T>();
}

}  // namespace argosy::detail
