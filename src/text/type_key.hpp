// Decides whether two types are the same.
#pragma once

#include <compare>
#include <cstdint>
#include <string_view>
#include <typeinfo>

namespace argosy::detail {

/// Identifies a type, for example as the key of a map. Two keys are equal for one type that is seen from two shared
/// libraries. They differ for two types of the same name in two anonymous namespaces, which the operator== of
/// std::type_info confuses under Clang.
class TypeKey {
 public:
  /// Makes the key of `type`.
  explicit TypeKey(const std::type_info& type);
  /// Gives an order that is arbitrary, and may differ between processes.
  std::strong_ordering operator<=>(const TypeKey&) const = default;

 private:
  std::string_view name_;
  // For a type that involves an anonymous namespace, this is the address of its type_info. For other types it is 0.
  std::uintptr_t local_identity_ = 0;
};

/// Returns whether the two types are the same, by the rules of TypeKey.
inline bool same_type(const std::type_info& a, const std::type_info& b) {
#ifdef _LIBCPP_VERSION
  // The operator== of libc++ compares addresses, which differ if a shared library hides its symbols.
  return &a == &b || TypeKey(a) == TypeKey(b);
#else
  return &a == &b || (a == b && TypeKey(a) == TypeKey(b));
#endif
}

}  // namespace argosy::detail
