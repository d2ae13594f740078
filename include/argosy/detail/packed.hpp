// Decides which operands a check takes by a reference with an added qualifier, in case they are members of a packed
// struct.
//
// GCC refuses to bind `T&` to a packed member, but binds `const T&` to a copy of it. A template cannot tell a packed
// member from any other lvalue. So decompose.hpp takes every lvalue that could be one as `const T&`, and then removes
// the `const` again. It adds `volatile` in two other cases. Such a parameter is a worse match than `T&`, so an operator
// of the user's could win against it. The probes here find that out beforehand, and the operand is then taken as `T&`.
#pragma once

#include <argosy/detail/operations.hpp>

namespace argosy::detail::packed {

/// The result of a probe's own operator.
struct ProbeResult {};

/// The operators of these two probes tie with those of the user's that accept any left operand: the first with those
/// that name the type of the right operand, and the second with the others. A tie selects neither, so the compiler does
/// not instantiate the user's operator to find its return type.
struct NamedProbe {};
struct GenericProbe {};

template <class Operation, class T>
inline constexpr bool no_operator_takes_any_left = false;

#define ARGOSY_DETAIL_PROBE(Operation, op)                                                   \
  template <class R>                                                                         \
  ProbeResult operator op(NamedProbe&&, R);                                                  \
  template <class L, class R, int = 0>                                                       \
    requires std::is_same_v<L, GenericProbe>                                                 \
  ProbeResult operator op(L&&, R);                                                           \
  template <class T>                                                                         \
    requires std::is_same_v<decltype(NamedProbe() op std::declval<T&>()), ProbeResult> &&    \
                 std::is_same_v<decltype(GenericProbe() op std::declval<T&>()), ProbeResult> \
  inline constexpr bool no_operator_takes_any_left<Operation, T> = true;
ARGOSY_DETAIL_FOR_EACH_OPERATION(ARGOSY_DETAIL_PROBE)
#undef ARGOSY_DETAIL_PROBE

struct VolatileProbe {};
template <class R>
ProbeResult operator<=>(VolatileProbe&&, volatile R&);

template <class T>
concept WinsAsVolatile = no_operator_takes_any_left<ThreeWay, T> &&
                         std::is_same_v<decltype(VolatileProbe() <=> std::declval<T&>()), ProbeResult>;

/// Whether `volatile T&` can take a left operand without losing against a `<=>` of the user's.
template <class T>
inline constexpr bool takes_as_volatile = WinsAsVolatile<T>;

#ifndef __clang__

/// Is false if T is incomplete at its first check. The test may define T later, and GCC would then warn about a failed
/// `sizeof`, and reject a concept whose value has changed.
template <class T, class = void>
inline constexpr bool passes_by_value = false;
template <class T>
inline constexpr bool passes_by_value<T, decltype(std::declval<void (*)(T)>()(std::declval<T&>()))> = true;

/// GCC packs only members of plain types, and a member that needs no alignment binds to any reference.
template <class T>
concept Packable = (ClassType<T> || AnyPointer<T>) && std::is_same_v<T, std::remove_cv_t<T>> && passes_by_value<T> &&
                   alignof(T) > 1 && std::is_trivially_copyable_v<T>&& std::is_standard_layout_v<T>;

/// Converts to anything, and has operators with the same parameters as those for packed operands.
struct ConstProbe {
  template <class T>
  operator T&() const;
};

template <class Operation, class T>
inline constexpr bool wins_overload_resolution = std::is_void_v<Operation>;

// The compiler also tries `==` for `!=`, and `<=>` for `<`. Rewritten is that other operation, or void if there is
// none.
#define ARGOSY_DETAIL_PROBE(Operation, op, Rewritten)                                              \
  template <class R>                                                                               \
  ProbeResult operator op(const ConstProbe&&, const R&);                                           \
  template <class T>                                                                               \
    requires wins_overload_resolution<Rewritten, T> && no_operator_takes_any_left<Operation, T> && \
                 std::is_same_v<decltype(ConstProbe() op std::declval<T&>()), ProbeResult>         \
  inline constexpr bool wins_overload_resolution<Operation, T> = true;

ARGOSY_DETAIL_PROBE(ThreeWay, <=>, void)
ARGOSY_DETAIL_PROBE(Equal, ==, void)
ARGOSY_DETAIL_PROBE(NotEqual, !=, Equal)
ARGOSY_DETAIL_PROBE(Less, <, ThreeWay)
ARGOSY_DETAIL_PROBE(LessOrEqual, <=, ThreeWay)
ARGOSY_DETAIL_PROBE(Greater, >, ThreeWay)
ARGOSY_DETAIL_PROBE(GreaterOrEqual, >=, ThreeWay)
ARGOSY_DETAIL_PROBE(BitAnd, &, void)
ARGOSY_DETAIL_PROBE(BitOr, |, void)
ARGOSY_DETAIL_PROBE(BitXor, ^, void)
#undef ARGOSY_DETAIL_PROBE

/// Whether a non-const lvalue of type T is taken as `const T&` if it is the right operand of Operation. For a type that
/// converts to anything, that overload would tie with the one for a literal 0.
template <class T, class Operation>
concept TakenAsConst = Packable<T> && !std::is_convertible_v<T&, LiteralZero> && wins_overload_resolution<Operation, T>;

/// Whether T is a reference to a const array that GCC would copy if it were a packed member.
template <class T, class Array = std::remove_reference_t<T>>
concept ConstArray = std::is_lvalue_reference_v<T> && std::is_bounded_array_v<Array> && std::is_const_v<Array> &&
                     !std::is_volatile_v<Array> && alignof(Array) > 1 && takes_as_volatile<Array>;

#else

template <class T, class Operation>
concept TakenAsConst = false;

#endif

}  // namespace argosy::detail::packed
