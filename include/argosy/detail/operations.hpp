// The operators that checks and matchers apply to the user's values, each as a type such as Equal or Less.
//
// This file writes `static_cast<T&&>` instead of std::forward, which in a build without optimisation is a real function
// to compile and to call for every operand.
#pragma once

#include <argosy/detail/traits.hpp>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail {

/// A class or a union, which may be incomplete.
template <class T>
concept ClassType = std::is_class_v<T> || std::is_union_v<T>;

/// An object of a class, or a reference to one.
template <class T>
concept Object = ClassType<std::remove_reference_t<T>>;

template <class T>
concept NoObject = !Object<T>;

template <class T>
concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <class T>
concept AnyPointer = std::is_pointer_v<T> || std::is_member_pointer_v<T>;

template <class T>
concept NumberOrPointer = Number<T> || AnyPointer<T>;

template <class L, class R>
concept MixedSigns = std::is_integral_v<L> && std::is_integral_v<R> && std::is_signed_v<L> != std::is_signed_v<R>;

/// Compares a signed with an unsigned integer by their mathematical values. Returns -1, 0 or 1.
template <class L, class R>
constexpr int compare_integers(L left, R right) {
  if constexpr (std::is_signed_v<L>) {
    if (left < 0) return -1;
  } else {
    if (right < 0) return 1;
  }
  return left < right ? -1 : static_cast<int>(right < left);
}

/// Throws an Error unless `is_zero` is true.
ARGOSY_DETAIL_API void expect_literal_zero(bool is_zero);

/// A type to which only the literals 0 and NULL convert, as they do to any pointer to a member.
using LiteralZero = int Count::*;

struct ToBool {
  template <class T>
  ARGOSY_DETAIL_INLINE bool operator()(T&& value) const {
    return static_cast<bool>(static_cast<T&&>(value));
  }
};

// Defines a type that applies one operator. The second `apply` handles `0 == pointer` and `0 < (a <=> b)`: these need a
// literal 0, but the left operand has become an ordinary integer when it arrives here. The third `apply` handles a
// literal 0 on the right.
//
// `use_result` passes the result to a function, in the expression that makes the result. That result may refer to a
// temporary to which an operand was converted. `holds` returns the truth of the result.
#define ARGOSY_DETAIL_OPERATION(Name, op, is_comparison)                                             \
  struct Name {                                                                                      \
    static constexpr const char* text = #op;                                                         \
    template <class L, class R>                                                                      \
    static auto apply(L&& left, R&& right) -> decltype(std::declval<L>() op std::declval<R>()) {     \
      if constexpr ((is_comparison) && MixedSigns<std::remove_cvref_t<L>, std::remove_cvref_t<R>>) { \
        return detail::compare_integers(+left, +right) op 0;                                         \
      } else {                                                                                       \
        return static_cast<L&&>(left) op static_cast<R&&>(right);                                    \
      }                                                                                              \
    }                                                                                                \
    template <class L, class R>                                                                      \
      requires(                                                                                      \
          std::is_integral_v<L> && !requires { std::declval<L>() op std::declval<R>(); } &&          \
          requires { 0 op std::declval<R>(); })                                                      \
    static auto apply(L&& left, R&& right) {                                                         \
      detail::expect_literal_zero(left == 0);                                                        \
      return 0 op static_cast<R&&>(right);                                                           \
    }                                                                                                \
    template <class L>                                                                               \
    static auto apply(L&& left, LiteralZero&&) -> decltype(std::declval<L>() op 0) {                 \
      return static_cast<L&&>(left) op 0;                                                            \
    }                                                                                                \
    template <class L, class R, class Use>                                                           \
    static auto use_result(L&& left, R&& right, const Use& use) {                                    \
      if constexpr (std::is_same_v<R, LiteralZero>) {                                                \
        return use(static_cast<L&&>(left) op 0);                                                     \
      } else if constexpr (Number<decltype(Name::apply(std::declval<L>(), std::declval<R>()))>) {    \
        return use(Name::apply(static_cast<L&&>(left), static_cast<R&&>(right)));                    \
      } else if constexpr (requires { std::declval<L>() op std::declval<R>(); }) {                   \
        return use(static_cast<L&&>(left) op static_cast<R&&>(right));                               \
      } else {                                                                                       \
        detail::expect_literal_zero(left == 0);                                                      \
        return use(0 op static_cast<R&&>(right));                                                    \
      }                                                                                              \
    }                                                                                                \
    template <class L, class R>                                                                      \
    static bool holds(L&& left, R&& right) {                                                         \
      return Name::use_result(static_cast<L&&>(left), static_cast<R&&>(right), ToBool());            \
    }                                                                                                \
  };

ARGOSY_DETAIL_OPERATION(Equal, ==, true)
ARGOSY_DETAIL_OPERATION(NotEqual, !=, true)
ARGOSY_DETAIL_OPERATION(Less, <, true)
ARGOSY_DETAIL_OPERATION(LessOrEqual, <=, true)
ARGOSY_DETAIL_OPERATION(Greater, >, true)
ARGOSY_DETAIL_OPERATION(GreaterOrEqual, >=, true)
ARGOSY_DETAIL_OPERATION(ThreeWay, <=>, false)
ARGOSY_DETAIL_OPERATION(BitAnd, &, false)
ARGOSY_DETAIL_OPERATION(BitOr, |, false)
ARGOSY_DETAIL_OPERATION(BitXor, ^, false)
ARGOSY_DETAIL_OPERATION(And, &&, false)
ARGOSY_DETAIL_OPERATION(Or, ||, false)
#undef ARGOSY_DETAIL_OPERATION

// clang-format off
#define ARGOSY_DETAIL_FOR_EACH_OPERATION(define)                                                                     \
  define(Equal, ==) define(NotEqual, !=) define(Less, <) define(LessOrEqual, <=) define(Greater, >)                  \
  define(GreaterOrEqual, >=) define(ThreeWay, <=>) define(BitAnd, &) define(BitOr, |) define(BitXor, ^)              \
  define(And, &&) define(Or, ||)
// clang-format on

template <class Operation, class L, class R>
using ResultOf = decltype(Operation::apply(std::declval<L>(), std::declval<R>()));

template <class Operation, class L, class R>
concept Comparable = requires(const L& left, const R& right) { static_cast<bool>(Operation::apply(left, right)); };

template <class T>
concept CanOverloadOperators = Object<T> || std::is_enum_v<std::remove_cvref_t<T>>;

template <class L, class R>
concept OverloadsAnd = (CanOverloadOperators<L> || CanOverloadOperators<R>) && (
    requires { operator&&(std::declval<L>(), std::declval<R>()); } ||
    requires { std::declval<L>().operator&&(std::declval<R>()); });

template <class L, class R>
concept OverloadsOr = (CanOverloadOperators<L> || CanOverloadOperators<R>) && (
    requires { operator||(std::declval<L>(), std::declval<R>()); } ||
    requires { std::declval<L>().operator||(std::declval<R>()); });

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
