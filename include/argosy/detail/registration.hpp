// How the macros register classes, tests and hooks.
//
// Registration has two stages, because almost nothing is safe before main(): static objects of other files may not
// exist yet, and an error could not be reported.
//
//     before main()                     when a run starts
//     -------------                     -----------------
//     macro -> Registration -> list  => collect_declarations() -> Declaration -> resolve_definitions() ->
//     ClassDefinition
//
// 1. Before main(). Each macro generates a function that describes what was declared, and a static Registration that
//    points to the function. The constructor of Registration only adds the object to a global linked list. It does not
//    allocate or throw. The head of the list is a constant-initialised pointer, so the order in which files are
//    initialised does not matter.
// 2. When a run starts. collect_declarations() in src/registry walks the list and calls each function with an empty
//    Declaration. The function fills it in through the declare_ functions below, and evaluates the options of the
//    macro. A mistake in an option becomes a definition error with a file and a line. resolve_definitions() then groups
//    the members by class, applies inheritance and validates the result.
//
// A TEST or a hook does not name its class. It finds the class through the alias `argosy_detail_self`, which TEST_CLASS
// declares, and registers itself under the typeid of that class. The registry sorts the members of a class by line, so
// the order of static initialisation never affects the order of tests.
//
// The registrations inside a class are `static inline` members, so a class in a header is registered once, however many
// files include the header. In a class template, such a member is instantiated only if something uses it. Each macro
// therefore passes its address to force_instantiation() in a static_assert.
//
// Nothing else refers to a registration. A linker therefore drops an object file of a static library that contains only
// tests, unless the library is linked whole, as argosy_link_tests() does in CMake.
//
// declare_macros.hpp has the macros, test_bases.hpp finds the bases of a class, and extension.hpp registers reporters
// and interceptors in the same way.
#pragma once

#include <argosy/detail/method.hpp>
#include <argosy/detail/option_setters.hpp>

namespace argosy::detail {

/// Describes a TEST_CASE. It is a constant and not a generated function, because one more function for each TEST_CASE
/// makes a file with many of them slow to compile.
struct TestCaseInfo {
  const char* name;
  const char* file;
  int line;
  void (*body)();
  void (*add_options)(Declaration&) = nullptr;
};

/// One entry in the global list of everything that the macros declared. It must have static storage duration.
struct ARGOSY_DETAIL_API Registration {
  explicit Registration(void (*function)(Declaration&)) noexcept;
  explicit Registration(const TestCaseInfo& constant) noexcept;

  /// Exactly one of `describe` and `test_case` is set.
  void (*describe)(Declaration&) = nullptr;
  const TestCaseInfo* test_case = nullptr;
  const Registration* next;
};

enum class MemberKind : unsigned char {
  prepare,
  argument_supplier,
  lock_provider,
  before_all,
  before_each,
  after_each,
  after_all,
  conclude,
  test
};

enum class ClassKind : unsigned char { runnable, base, abstract, not_constructible };

ARGOSY_DETAIL_API void declare_class(Declaration& declaration, const std::type_info& type, const char* name,
                                     const char* file, int line);
/// `as_parameter` is the outer class as type_of() gives it. `has_destructor` is about the nested class.
ARGOSY_DETAIL_API void declare_outer_class(Declaration& declaration, const std::type_info& outer,
                                           const std::type_info& as_parameter, bool has_destructor);
ARGOSY_DETAIL_API void declare_nested_class_in_source(Declaration& declaration, const char* name, const char* outer,
                                                      const char* file, int line);
ARGOSY_DETAIL_API void complete_class(Declaration& declaration, ClassKind kind, Box (*construct)(),
                                      bool has_data_members = false);
ARGOSY_DETAIL_API void declare_base(Declaration& declaration, const std::type_info& base, void* (*upcast)(void*),
                                    bool is_virtual);
ARGOSY_DETAIL_API void declare_member(Declaration& declaration, const std::type_info& owner, MemberKind kind,
                                      const char* name, const char* file, int line, const Method& method);

}  // namespace argosy::detail
