// Decides which operands a check takes by reference to const, in case they are members of a packed struct.
//
// GCC refuses to bind `T&` to a packed member, but binds `const T&` to a copy of it. A template cannot tell a packed
// member from any other lvalue. So decompose.hpp takes every lvalue that could be one as `const T&`, and then removes
// the `const` again. Such a parameter is a worse match than `T&`, so an operator of the user's could win against it.
// The two probes here find that out beforehand, and the operand is then taken as `T&`.
#pragma once

#include <argosy/detail/operations.hpp>

namespace argosy::detail::packed {

#if defined(__GNUC__) && !defined(__clang__)

/// Is false if T is incomplete at its first check. The test may define T later, and GCC would then warn about a failed
/// `sizeof`, and reject a concept whose value has changed.
template <class T, class = void>
inline constexpr bool passes_by_value = false;
template <class T>
inline constexpr bool passes_by_value<T, decltype(std::declval<void (*)(T)>()(std::declval<T&>()))> = true;

/// GCC packs only members of plain types, and a member that needs no alignment binds to any reference.
template <class T>
concept Packable = ClassType<T> && std::is_same_v<T, std::remove_cv_t<T>> && passes_by_value<T> && alignof(T) > 1 &&
                   std::is_trivially_copyable_v<T>&& std::is_standard_layout_v<T>;

/// The result of a probe's own operator.
struct ProbeResult {};

/// Its operators tie with those of the user's that accept anything. A tie selects neither, so the compiler does not
/// instantiate the user's operator to find its return type.
struct ForwardingProbe {};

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
  template <class L, class R, int = 0>                                                             \
    requires std::is_same_v<L, ForwardingProbe>                                                    \
  ProbeResult operator op(L&&, R&&);                                                               \
  template <class R>                                                                               \
  ProbeResult operator op(const ConstProbe&&, const R&);                                           \
  template <class T>                                                                               \
    requires wins_overload_resolution<Rewritten, T> &&                                             \
                 std::is_same_v<decltype(ForwardingProbe() op std::declval<T&>()), ProbeResult> && \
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

#else

template <class T, class Operation>
concept TakenAsConst = false;

#endif

}  // namespace argosy::detail::packed
