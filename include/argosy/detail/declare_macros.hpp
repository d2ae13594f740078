// What the macros of <argosy/declare.hpp> expand to. registration.hpp explains how they reach the registry.
#pragma once

#include <argosy/detail/registration.hpp>
#include <argosy/detail/test_bases.hpp>
#include <argosy/options.hpp>

// TEST_CLASS hides this name inside its class. A TEST or hook that finds this declaration is outside any test class.
struct argosy_detail_self {};

namespace argosy::detail {

/// Declares the bases of a class and how to construct it. The options are a parameter only because their type carries
/// the bases that `.extends<...>()` listed.
template <class Class, bool IsBase, class... Listed>
void finish_class(Declaration& declaration, const ClassOptions<Listed...>& /*options*/) {
  add_bases<Class, Listed...>(declaration);
  if constexpr (IsBase) {
    complete_class(declaration, ClassKind::base, nullptr);
  } else if constexpr (std::is_abstract_v<Class>) {
    complete_class(declaration, ClassKind::abstract, nullptr);
  } else if constexpr (std::is_default_constructible_v<Class>) {
    // A class with virtual functions is never empty, because it holds the pointer to their table.
    complete_class(declaration, ClassKind::runnable, &Box::make<Class>,
                   std::is_polymorphic_v<Class> ? sizeof(Class) > sizeof(void*) : !std::is_empty_v<Class>);
  } else {
    complete_class(declaration, ClassKind::not_constructible, nullptr);
  }
}

/// Declares the class that a class is nested in. `Outer` is void for a class that is not nested.
template <class Class, class Outer>
void nest_in([[maybe_unused]] Declaration& declaration) {
  if constexpr (!std::is_void_v<Outer>)
    declare_outer_class(declaration, typeid(Outer), type_of<Outer>(), !std::is_trivially_destructible_v<Class>);
}

/// A string literal as a template argument.
template <std::size_t Size>
struct LiteralText {
  consteval LiteralText(const char (&text)[Size]) {
    for (std::size_t at = 0; at < Size; ++at) characters[at] = text[at];
  }

  char characters[Size] = {};
};

/// A member class of a template is instantiated only if something uses it, so its tests could be left out silently.
/// This registration depends on no template parameter. It therefore exists as soon as the compiler has read the macro,
/// and lets the registry notice that the class itself is missing.
template <LiteralText Name, LiteralText Outer, LiteralText File, int Line>
struct NestedClassInSource {
  static void describe(Declaration& declaration) {
    declare_nested_class_in_source(declaration, Name.characters, Outer.characters, File.characters, Line);
  }
  static inline const Registration registration{&describe};
};

/// To find out the return type, the compiler must instantiate this function, even inside a template that it never uses.
template <class Source>
auto registration_of() {
  return &Source::registration;
}

/// The return type of a test. If the user writes `TEST(name) { ... }` without a parameter list, the compiler's error
/// quotes this name.
using TEST_needs_a_parameter_list = void;

/// The functions of a TEST_CASE are named after its line. Two TEST_CASEs from different headers can have the same line
/// number, so this type, made from a hash of the test's name, turns their functions into overloads.
template <unsigned long long Hash>
struct CaseKey {};

constexpr unsigned long long hash_name(const char* name) {
  constexpr unsigned long long multiplier = 1099511628211ULL;
  unsigned long long hash = 0;
  for (; *name != '\0'; ++name) hash = (hash ^ static_cast<unsigned char>(*name)) * multiplier;
  return hash;
}

template <class Key, TestCaseInfo (*Describe)(Key)>
struct CaseRegistration {
  static constexpr TestCaseInfo constant = Describe(Key{});
  static inline const Registration registration{constant};
};

}  // namespace argosy::detail

// The options are evaluated inside a member function, because only there is the class complete.
#define ARGOSY_DETAIL_CLASS(Name, name_text, is_base, Outer, ...)                                                    \
  using argosy_detail_self = Name;                                                                                   \
  [[maybe_unused]] void argosy_check_class_name() {                                                                  \
    static_assert(::std::is_same_v<decltype(this), Name*>,                                                           \
                  "TEST_CLASS and TEST_BASE take the name of the class that they are in");                           \
  }                                                                                                                  \
  template <::argosy::detail::Wants<Name> ArgosyQuery>                                                               \
  friend Name* argosy_nearest_base(Name*, ArgosyQuery) {                                                             \
    return nullptr;                                                                                                  \
  }                                                                                                                  \
  static void argosy_describe_class(::argosy::detail::Declaration& argosy_declaration) {                             \
    ::argosy::detail::declare_class(argosy_declaration, typeid(Name), name_text, __FILE__, __LINE__);                \
    ::argosy::detail::nest_in<Name, Outer>(argosy_declaration);                                                      \
    ::argosy::detail::finish_class<Name, is_base>(argosy_declaration,                                                \
                                                  ::argosy::detail::ClassOptions<>(argosy_declaration) __VA_ARGS__); \
  }                                                                                                                  \
  static inline const ::argosy::detail::Registration argosy_class_registration{&argosy_describe_class};              \
  static_assert(::argosy::detail::force_instantiation(&argosy_class_registration))

#define ARGOSY_DETAIL_NESTED_CLASS(Name, name_text, Outer, outer_text, ...)                                           \
  static_assert(::std::is_pointer_v<decltype(::argosy::detail::registration_of<::argosy::detail::NestedClassInSource< \
                                                 name_text, outer_text, __FILE__, __LINE__>>())>);                    \
  ARGOSY_DETAIL_CLASS(Name, name_text, false, Outer, __VA_ARGS__)

// Registers one test or hook. The first function is never called: it only checks that the macro is in the right place.
#define ARGOSY_DETAIL_MEMBER(member, kind, name_text, ...)                                                    \
  [[maybe_unused]] void argosy_check_place_of_##member() {                                                    \
    static_assert(!::std::is_same_v<argosy_detail_self, ::argosy_detail_self>,                                \
                  "TEST and the hooks belong in a class that has TEST_CLASS(Name); elsewhere use TEST_CASE"); \
    [[maybe_unused]] auto* argosy_this = this;                                                                \
    static_assert(::std::is_same_v<argosy_detail_self, ::argosy_detail_self> ||                               \
                      ::std::is_same_v<decltype(argosy_this), argosy_detail_self*>,                           \
                  "a class with tests or hooks needs a TEST_CLASS or TEST_BASE of its own");                  \
  }                                                                                                           \
  static void argosy_describe_##member(::argosy::detail::Declaration& argosy_declaration) {                   \
    ::argosy::detail::declare_member(argosy_declaration, typeid(argosy_detail_self),                          \
                                     ::argosy::detail::MemberKind::kind, name_text, __FILE__, __LINE__,       \
                                     ::argosy::detail::erase_method(&argosy_detail_self::member));            \
    __VA_OPT__(::argosy::detail::TestOptions{argosy_declaration} __VA_ARGS__;)                                \
  }                                                                                                           \
  static inline const ::argosy::detail::Registration argosy_registration_##member{&argosy_describe_##member}; \
  static_assert(::argosy::detail::force_instantiation(&argosy_registration_##member));

#define ARGOSY_DETAIL_HOOK(kind, Result, ...) \
  ARGOSY_DETAIL_MEMBER(argosy_##kind, kind, #kind) Result argosy_##kind(__VA_ARGS__)

#define ARGOSY_DETAIL_TEST(member, name_text, ...)           \
  ARGOSY_DETAIL_MEMBER(member, test, name_text, __VA_ARGS__) \
  ::argosy::detail::TEST_needs_a_parameter_list member

// The body is a specialisation of a function template. That makes it unique for its CaseKey without giving it a
// parameter.
#define ARGOSY_DETAIL_CASE(function, Key, name, ...)                                                            \
  template <Key>                                                                                                \
  static void function();                                                                                       \
  template <>                                                                                                   \
  void function<Key{}>();                                                                                       \
  static constexpr ::argosy::detail::TestCaseInfo function(Key) {                                               \
    return {name, __FILE__, __LINE__, &function<Key{}>,                                                         \
            __VA_OPT__([](::argosy::detail::Declaration& argosy_declaration) {                                  \
              ::argosy::detail::TestOptions{argosy_declaration} __VA_ARGS__;                                    \
            })};                                                                                                \
  }                                                                                                             \
  static_assert(                                                                                                \
      ::argosy::detail::force_instantiation(&::argosy::detail::CaseRegistration<Key, function>::registration)); \
  template <>                                                                                                   \
  void function<Key{}>()
