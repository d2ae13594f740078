// Finds out how the user's operator takes a number, an enum or a pointer, so that a check can pass it in the same way.
//
// A check cannot always take a reference. None binds to a volatile bit-field, and one to a static constant needs a
// definition that an `if` does not need. A check cannot always make a copy either, because the operator may change its
// operand or use its address.
//
// C++ cannot ask for the parameters of the overload that an expression selects. So this file tries the operator on a
// bit-field, to which only a reference to const binds, and on a volatile bit-field, to which no reference binds.
#pragma once

#include <argosy/detail/operations.hpp>
#include <argosy/detail/print_traits.hpp>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail::passing {

enum class Side : bool { left, right };
enum class Way : unsigned char { copy, reference_to_const, exact_reference };

/// Holds a T to which references bind as they do to a bit-field. Clang has nothing of that kind for a pointer.
#ifdef __clang__
template <class T>
struct Field {};
template <class T>
  requires std::is_floating_point_v<T>
struct Field<T> {
  T lanes __attribute__((vector_size(2 * sizeof(T))));
};
#else
template <class T>
struct __attribute__((packed)) Field {
  char padding;
  T value;
};
#endif
template <class T>
  requires std::is_integral_v<T> || std::is_enum_v<T>
struct Field<T> {
  T value : std::is_same_v<T, bool> ? 1 : sizeof(T) * __CHAR_BIT__;
};

/// Whether Operation accepts the value in F, which is a Field, on the given side of an operand of type Other.
template <class Operation, Side, class Other, class F>
inline constexpr bool accepts_field = false;

/// The deleted operators in this namespace take one operand exactly, and the other one in the worst possible way. An
/// expression here therefore compiles only if an operator of the user's takes that one operand exactly too.
namespace exactness {

struct Anything {
  template <class T>
  Anything(T&& value);  // NOLINT(bugprone-forwarding-reference-overload): it is never called
};

template <class Operation, class L, class R>
inline constexpr bool compiles = false;

}  // namespace exactness

// GCC 11 finds the deleted operators only through a using-declaration inside a function.
#define ARGOSY_DETAIL_PASSING(Operation, op)                                     \
  template <class Other, class F>                                                \
    requires(                                                                    \
                requires(F& field) { field.value op std::declval<Other>(); } ||  \
                requires(F& field) { field.lanes[0] op std::declval<Other>(); }) \
  inline constexpr bool accepts_field<Operation, Side::left, Other, F> = true;   \
  template <class Other, class F>                                                \
    requires(                                                                    \
                requires(F& field) { std::declval<Other>() op field.value; } ||  \
                requires(F& field) { std::declval<Other>() op field.lanes[0]; }) \
  inline constexpr bool accepts_field<Operation, Side::right, Other, F> = true;  \
  namespace exactness {                                                          \
  template <NoObject L>                                                          \
  bool operator op(L&&, Anything) = delete;                                      \
  template <NoObject R>                                                          \
  bool operator op(Anything, R&&) = delete;                                      \
  template <class L, class R>                                                    \
  consteval bool is_accepted(std::type_identity<Operation> /*operation*/) {      \
    using exactness::operator op;                                                \
    return requires { std::declval<L>() op std::declval<R>(); };                 \
  }                                                                              \
  template <class L, class R>                                                    \
    requires(exactness::is_accepted<L, R>(std::type_identity<Operation>()))      \
  inline constexpr bool compiles<Operation, L, R> = true;                        \
  }
ARGOSY_DETAIL_FOR_EACH_OPERATION(ARGOSY_DETAIL_PASSING)
#undef ARGOSY_DETAIL_PASSING

/// The other operand, in a form that the deleted operators take no better than an operator of the user's can.
template <class T>
using Unchallenged = std::conditional_t<NoObject<T>, const std::remove_reference_t<T>&, T>;

/// Whether the operator takes T by value, or by a reference of exactly its constness and value category.
template <class Operation, Side On, class Other, class T>
concept TakesExactly = exactness::compiles<Operation, std::conditional_t<On == Side::left, T, Unchallenged<Other>>,
                                           std::conditional_t<On == Side::left, Unchallenged<Other>, T>>;

/// Whether an overload takes an lvalue of type T exactly, but none does so for an rvalue. Its parameter is then `T&`.
template <class Operation, Side On, class Other, class T>
concept PrefersLvalue = TakesExactly<Operation, On, Other, T&> && !TakesExactly<Operation, On, Other, const T&&>;

template <class Operation, Side On, class Other, class T>
consteval Way find_way() {
  using Plain = std::remove_cvref_t<Other>;
  if constexpr (!NumberOrPointer<T> || !(CanOverloadOperators<Other> || std::is_enum_v<T>) ||
                OneOf<Plain, std::string, std::string_view>) {
    return Way::copy;
  } else if constexpr (!accepts_field<Operation, On, Other, Field<T>>) {
    return AnyPointer<T> && !ClassType<Plain> ? Way::copy : Way::exact_reference;
  } else if constexpr (!accepts_field<Operation, On, Other, volatile Field<T>>) {
    // A reference would need the definition of a static constant, and no standard operator uses the address.
    constexpr bool may_be_a_constant = std::is_integral_v<T> || std::is_enum_v<T>;
    return may_be_a_constant && Standard<Plain> ? Way::copy : Way::reference_to_const;
  } else {
    // The volatile field may have selected another overload than a plain value selects.
    return PrefersLvalue<Operation, On, Other, const T> ? Way::reference_to_const : Way::copy;
  }
}

/// The way to pass a T, which is no class, to Operation on the given side of an operand of type Other.
template <class Operation, Side On, class Other, class T>
inline constexpr Way way = passing::find_way<Operation, On, Other, T>();

}  // namespace argosy::detail::passing

ARGOSY_DETAIL_FORWARDING_END
