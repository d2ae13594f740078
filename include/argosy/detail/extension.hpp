// Registers reporters and interceptors, in the way that registration.hpp explains.
#pragma once

#include <argosy/detail/registration.hpp>

namespace argosy {
class Reporter;
class Sink;
}  // namespace argosy

namespace argosy::detail {

/// Creates a reporter, which the caller then owns.
using MakeReporter = Reporter* (*)(Sink&);

ARGOSY_DETAIL_API void declare_reporter(Declaration& declaration, const std::type_info& type, std::string_view name,
                                        const char* file, int line, MakeReporter make);
ARGOSY_DETAIL_API void declare_interceptor(Declaration& declaration, const std::type_info& type, const char* file,
                                           int line, MakeInterceptor make);

/// Holds the registration of one extension. The generated function is named after its line, and takes a pointer to the
/// type of the extension so that two registrations with the same line number, from different headers, are overloads.
template <class T, void (*Describe)(T*, Declaration&)>
struct ExtensionRegistration {
  static void describe(Declaration& declaration) { Describe(nullptr, declaration); }
  static inline const Registration registration{&describe};
};

}  // namespace argosy::detail

#define ARGOSY_DETAIL_EXTENSION_AS(function, declare, ...)                                                     \
  static void function(::std::add_pointer_t<__VA_ARGS__>, ::argosy::detail::Declaration& argosy_declaration) { \
    declare;                                                                                                   \
  }                                                                                                            \
  static_assert(::argosy::detail::force_instantiation(                                                         \
      &::argosy::detail::ExtensionRegistration<__VA_ARGS__, function>::registration))

#define ARGOSY_DETAIL_EXTENSION(declare, ...) \
  ARGOSY_DETAIL_EXTENSION_AS(ARGOSY_DETAIL_JOIN(argosy_extension_, __LINE__), (declare), __VA_ARGS__)
