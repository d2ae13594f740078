// The names and the identity of types.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <typeinfo>

namespace argosy::detail {

/// A demangled name, with "TEST_CASE" for each function that this macro has declared.
std::string with_plain_test_cases(std::string name);

/// Demangled, as a user would write it: no inline or anonymous namespaces, and no default template arguments.
std::string type_name(const std::type_info& type);

/// Equal for one type seen from two shared libraries, and unequal for namesakes in two anonymous namespaces, which
/// type_info's own operator confuses under Clang.
class TypeKey {
 public:
  explicit TypeKey(const std::type_info& type);
  std::strong_ordering operator<=>(const TypeKey&) const = default;

 private:
  std::string_view name_;
  std::uintptr_t local_identity_ = 0;
};

inline bool same_type(const std::type_info& a, const std::type_info& b) {
  return &a == &b || (a == b && TypeKey(a) == TypeKey(b));
}

}  // namespace argosy::detail
