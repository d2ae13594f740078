// How the declaring macros reach the registry. Each macro leaves a node, which describes it when a run starts.
#pragma once

#include <argosy/detail/method.hpp>
#include <argosy/options.hpp>

// TEST_CLASS hides this name within its class. A macro that finds this one is in no test class.
struct argosy_detail_self {};

namespace argosy::detail {

/// A TEST_CASE is described by a constant, since a function for each would be slow to compile.
struct Case {
  const char* name;
  const char* file;
  int line;
  void (*body)();
  void (*add_options)(Declaration&) = nullptr;
};

struct ARGOSY_DETAIL_API Node {
  explicit Node(void (*function)(Declaration&)) noexcept;
  explicit Node(const Case& constant) noexcept;

  /// One of these two is null.
  void (*describe)(Declaration&) = nullptr;
  const Case* test_case = nullptr;
  const Node* next;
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
ARGOSY_DETAIL_API void complete_class(Declaration& declaration, ClassKind kind, Box (*construct)(),
                                      bool has_data_members = false);
ARGOSY_DETAIL_API void declare_base(Declaration& declaration, const std::type_info& base, void* (*upcast)(void*),
                                    bool is_virtual);
ARGOSY_DETAIL_API void declare_member(Declaration& declaration, const std::type_info& owner, MemberKind kind,
                                      const char* name, const char* file, int line, const Method& method);

/// Asks the hidden friends of a class and its bases for the nearest test base that `Known` does not account for.
template <class Derived, class... Known>
struct BaseQuery {
  template <class Candidate>
  static constexpr bool wants = !std::is_same_v<Candidate, Derived> && !(std::is_base_of_v<Candidate, Known> || ...);
};

template <class Query, class Candidate>
concept Wants = Query::template wants<Candidate>;

void* argosy_nearest_base(const void*, ...);

template <class Derived, class... Known>
using NearestBase = std::remove_pointer_t<decltype(argosy_nearest_base(static_cast<Derived*>(nullptr),
                                                                       BaseQuery<Derived, Known...>{}))>;

template <class Derived, class Base>
void add_base(Declaration& declaration) {
  if constexpr (std::is_same_v<Derived, Base> || !std::is_convertible_v<Derived*, Base*>) {
    static_assert(never<Base>, ".extends<...>() lists a class that is not a public base of this one");
  } else if constexpr (!requires(Base* base) {
                         requires std::is_same_v<decltype(argosy_nearest_base(base, BaseQuery<void>{})), Base*>;
                       }) {
    static_assert(never<Base>, ".extends<...>() lists a class that has no TEST_BASE or TEST_CLASS");
  } else {
    declare_base(
        declaration, typeid(Base),
        [](void* object) -> void* { return static_cast<Base*>(static_cast<Derived*>(object)); },
        !requires(Base* base) { static_cast<Derived*>(base); });
  }
}

template <class Class, class... Listed>
void add_bases(Declaration& declaration) {
  if constexpr (!requires { typename NearestBase<Class, Listed...>; }) {
    static_assert(never<Class>,
                  "list all the test bases of this class with .extends<A, B>(), and inherit from them publicly");
  } else if constexpr (std::is_void_v<NearestBase<Class, Listed...>>) {
    (add_base<Class, Listed>(declaration), ...);
  } else if constexpr (sizeof...(Listed) == 0) {
    add_base<Class, NearestBase<Class>>(declaration);
  } else {
    static_assert(never<Class>, "list all the test bases of this class with .extends<A, B>(): one is missing");
  }
}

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

/// Compilers quote this name for `TEST(name) { ... }`.
using TEST_needs_a_parameter_list = void;

/// Tells apart the functions of two TEST_CASEs that have the same line number, as overloads.
template <unsigned long long Hash>
struct CaseKey {};

constexpr unsigned long long hash_name(const char* name) {
  constexpr unsigned long long multiplier = 1099511628211ULL;
  unsigned long long hash = 0;
  for (; *name != '\0'; ++name) hash = (hash ^ static_cast<unsigned char>(*name)) * multiplier;
  return hash;
}

template <class Key, Case (*Describe)(Key)>
struct CaseNode {
  static constexpr Case constant = Describe(Key{});
  static inline const Node node{constant};
};

}  // namespace argosy::detail

// Options are chained inside a function, because only a function's body sees the complete class.
#define ARGOSY_DETAIL_CLASS(Name, name_text, is_base, ...)                                                           \
  using argosy_detail_self = Name;                                                                                   \
  [[maybe_unused]] void argosy_class_is_named_rightly() {                                                            \
    static_assert(::std::is_same_v<decltype(this), Name*>,                                                           \
                  "TEST_CLASS and TEST_BASE take the name of the class that they are in");                           \
  }                                                                                                                  \
  template <::argosy::detail::Wants<Name> ArgosyQuery>                                                               \
  friend Name* argosy_nearest_base(Name*, ArgosyQuery) {                                                             \
    return nullptr;                                                                                                  \
  }                                                                                                                  \
  static void argosy_describe_class(::argosy::detail::Declaration& argosy_declaration) {                             \
    ::argosy::detail::declare_class(argosy_declaration, typeid(Name), name_text, __FILE__, __LINE__);                \
    ::argosy::detail::finish_class<Name, is_base>(argosy_declaration,                                                \
                                                  ::argosy::detail::ClassOptions<>(argosy_declaration) __VA_ARGS__); \
  }                                                                                                                  \
  static inline const ::argosy::detail::Node argosy_class_node{&argosy_describe_class};                              \
  static_assert(::argosy::detail::keep(&argosy_class_node))

#define ARGOSY_DETAIL_MEMBER(member, kind, name_text, ...)                                                    \
  [[maybe_unused]] void argosy_placed_##member() {                                                            \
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
  static inline const ::argosy::detail::Node argosy_node_##member{&argosy_describe_##member};                 \
  static_assert(::argosy::detail::keep(&argosy_node_##member));

#define ARGOSY_DETAIL_HOOK(kind, Result, ...) \
  ARGOSY_DETAIL_MEMBER(argosy_##kind, kind, #kind) Result argosy_##kind(__VA_ARGS__)

#define ARGOSY_DETAIL_TEST(member, name_text, ...)           \
  ARGOSY_DETAIL_MEMBER(member, test, name_text, __VA_ARGS__) \
  ::argosy::detail::TEST_needs_a_parameter_list member

// The body is a specialisation, so that it has a name of its own and yet no parameter.
#define ARGOSY_DETAIL_CASE(function, Key, name, ...)                                       \
  template <Key>                                                                           \
  static void function();                                                                  \
  template <>                                                                              \
  void function<Key{}>();                                                                  \
  static constexpr ::argosy::detail::Case function(Key) {                                  \
    return {name, __FILE__, __LINE__, &function<Key{}>,                                    \
            __VA_OPT__([](::argosy::detail::Declaration& argosy_declaration) {             \
              ::argosy::detail::TestOptions{argosy_declaration} __VA_ARGS__;               \
            })};                                                                           \
  }                                                                                        \
  static_assert(::argosy::detail::keep(&::argosy::detail::CaseNode<Key, function>::node)); \
  template <>                                                                              \
  void function<Key{}>()
