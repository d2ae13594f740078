// Finds the test bases of a class at compile time, although C++ cannot list the bases of a class.
//
// TEST_CLASS and TEST_BASE each declare a friend function `argosy_nearest_base(Name*, query)`. A call with a pointer to
// a derived class finds the friends of all its bases through argument-dependent lookup. The query rules out the class
// itself and the bases that are already known, and overload resolution picks the nearest of the others. The return type
// then names that base. With two unrelated bases the call is ambiguous, which is why they need `.extends<A, B>()`.
#pragma once

#include <argosy/detail/registration.hpp>

namespace argosy::detail {

/// The question "which is the nearest test base of Derived, apart from Known and their bases?".
template <class Derived, class... Known>
struct BaseQuery {
  template <class Candidate>
  static constexpr bool wants = !std::is_same_v<Candidate, Derived> && !(std::is_base_of_v<Candidate, Known> || ...);
};

template <class Query, class Candidate>
concept Wants = Query::template wants<Candidate>;

// Overload resolution chooses this fallback if there is no such base.
void* argosy_nearest_base(const void*, ...);

template <class Derived, class... Known>
using NearestBase = std::remove_pointer_t<decltype(argosy_nearest_base(static_cast<Derived*>(nullptr),
                                                                       BaseQuery<Derived, Known...>{}))>;

template <class Derived, class Base>
void add_base(Declaration& declaration) {
  if constexpr (std::is_same_v<Derived, Base> || !std::is_convertible_v<Derived*, Base*>) {
    static_assert(always_false<Base>, ".extends<...>() lists a class that is not a public base of this one");
  } else if constexpr (!requires(Base* base) {
                         requires std::is_same_v<decltype(argosy_nearest_base(base, BaseQuery<void>{})), Base*>;
                       }) {
    static_assert(always_false<Base>, ".extends<...>() lists a class that has no TEST_BASE or TEST_CLASS");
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
    static_assert(always_false<Class>,
                  "list all the test bases of this class with .extends<A, B>(), and inherit from them publicly");
  } else if constexpr (std::is_void_v<NearestBase<Class, Listed...>>) {
    (add_base<Class, Listed>(declaration), ...);
  } else if constexpr (sizeof...(Listed) == 0) {
    add_base<Class, NearestBase<Class>>(declaration);
  } else {
    static_assert(always_false<Class>, "list all the test bases of this class with .extends<A, B>(): one is missing");
  }
}

}  // namespace argosy::detail
