// How reporters and interceptors reach the registry.
#pragma once

#include <argosy/detail/registration.hpp>

namespace argosy {
class Reporter;
class Sink;
}  // namespace argosy

namespace argosy::detail {

/// The caller owns what it returns.
using MakeReporter = Reporter* (*)(Sink&);

ARGOSY_DETAIL_API void declare_reporter(Declaration& declaration, const std::type_info& type, std::string_view name,
                                        const char* file, int line, MakeReporter make);
ARGOSY_DETAIL_API void declare_interceptor(Declaration& declaration, const std::type_info& type, const char* file,
                                           int line, MakeInterceptor make);

/// Keyed by the extension's type, so that two registrations may have one line number.
template <class T, void (*Describe)(T*, Declaration&)>
struct ExtensionNode {
  static void describe(Declaration& declaration) { Describe(nullptr, declaration); }
  static inline const Node node{&describe};
};

}  // namespace argosy::detail

#define ARGOSY_DETAIL_EXTENSION_AS(function, declare, ...)                                                     \
  static void function(::std::add_pointer_t<__VA_ARGS__>, ::argosy::detail::Declaration& argosy_declaration) { \
    declare;                                                                                                   \
  }                                                                                                            \
  static_assert(::argosy::detail::keep(&::argosy::detail::ExtensionNode<__VA_ARGS__, function>::node))

#define ARGOSY_DETAIL_EXTENSION(declare, ...) \
  ARGOSY_DETAIL_EXTENSION_AS(ARGOSY_DETAIL_JOIN(argosy_extension_, __LINE__), (declare), __VA_ARGS__)
