// Takes a condition apart, so that a failed check can print its operands.
//
// `<=>` binds more tightly than the other comparisons, so `Decomposer{} <=> a == b` means `(Decomposer{} <=> a) == b`.
// The first part wraps `a` in an Operand. The `==` of Operand then returns a Binary, which holds both operands and the
// result. `<<` and `<=` could capture the left operand too, but `<<` would take a shift apart and `<=` draws a warning
// from -Wparentheses.
//
// This file writes `static_cast<T&&>` instead of std::forward, which in a build without optimisation is a real function
// to compile and to call for every operand.
#pragma once

#include <argosy/detail/traits.hpp>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail {

/// Operands of these types are taken by value, because a reference cannot bind to a bit-field, a packed member or a
/// static constant that has no definition.
template <class T>
concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <class T>
concept NonNumber = !Number<std::remove_cvref_t<T>>;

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

// Defines a type that applies one operator. The second `apply` handles `0 == pointer` and `0 < (a <=> b)`: these need a
// literal 0, but the left operand has become an ordinary integer when it arrives here. The third `apply` handles a
// literal 0 on the right.
#define ARGOSY_DETAIL_OPERATION(Name, op, is_comparison)                                                             \
  struct Name {                                                                                                      \
    static constexpr const char* text = #op;                                                                         \
    template <class L, class R>                                                                                      \
    static auto apply(L&& left, R&& right) -> decltype(std::declval<L>() op std::declval<R>()) {                     \
      if constexpr ((is_comparison) && MixedSigns<std::remove_cvref_t<L>, std::remove_cvref_t<R>>) {                 \
        return compare_integers(+left, +right) op 0;                                                                 \
      } else {                                                                                                       \
        return static_cast<L&&>(left) op static_cast<R&&>(right);                                                    \
      }                                                                                                              \
    }                                                                                                                \
    template <class L, class R>                                                                                      \
      requires(                                                                                                      \
          OneOf<L, int, long> && !requires(L left, R right) { left op right; } && requires(R right) { 0 op right; }) \
    static auto apply(L&& left, R&& right) {                                                                         \
      expect_literal_zero(left == 0);                                                                                \
      return 0 op static_cast<R&&>(right);                                                                           \
    }                                                                                                                \
    template <class L>                                                                                               \
    static auto apply(L&& left, LiteralZero&&) -> decltype(std::declval<L>() op 0) {                                 \
      return static_cast<L&&>(left) op 0;                                                                            \
    }                                                                                                                \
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
#undef ARGOSY_DETAIL_OPERATION

template <class Operation, class L, class R>
using ResultOf = decltype(Operation::apply(std::declval<L>(), std::declval<R>()));

template <class Operation, class L, class R, class Result = ResultOf<Operation, L, R>>
struct Binary;

#define ARGOSY_DETAIL_BINARY(Operation, op)             \
  template <Number R>                                   \
  Binary<Operation, T, R> operator op(R right)&& {      \
    return {value, static_cast<R&&>(right)};            \
  }                                                     \
  template <NonNumber R>                                \
  Binary<Operation, T, R&&> operator op(R && right)&& { \
    return {value, static_cast<R&&>(right)};            \
  }

#define ARGOSY_DETAIL_COMPARISON(Operation, op)                  \
  ARGOSY_DETAIL_BINARY(Operation, op)                            \
  template <NonNumber L = T>                                     \
  Binary<Operation, L, LiteralZero> operator op(LiteralZero)&& { \
    return {value, nullptr};                                     \
  }

// Forwards && or || only if the operand's type overloads it. Otherwise the built-in operator applies and
// short-circuits.
#define ARGOSY_DETAIL_LOGICAL(op)                                  \
  template <class R>                                               \
    requires(                                                      \
        requires(T left, R right) { operator op(left, right); } || \
        requires(T left, R right) { left.operator op(right); })    \
  decltype(auto) operator op(R&& right)&& {                        \
    return static_cast<T&&>(value) op static_cast<R&&>(right);     \
  }

#define ARGOSY_DETAIL_ASSIGNMENT(op)                                                                                  \
  template <class R>                                                                                                  \
  bool operator op(const R&) {                                                                                        \
    static_assert(always_false<R>, "put an assignment inside a check in parentheses of its own; to compare, use =="); \
    return false;                                                                                                     \
  }

/// The left operand of a condition. T is a number, or a reference that stays valid until the end of the check.
template <class T>
struct Operand {
  T value;

  explicit operator bool()
    requires(!std::is_same_v<T, bool>)
  {
    static_assert(std::is_constructible_v<bool, T>, "a check needs a condition: this value does not convert to bool");
    if constexpr (std::is_constructible_v<bool, T>) return static_cast<bool>(static_cast<T&&>(value));
    return false;
  }

  /// Converts back to the operand, so that an operator that is visible only at the place of the check can still apply.
  operator T() { return static_cast<T&&>(value); }

  ARGOSY_DETAIL_COMPARISON(Equal, ==)
  ARGOSY_DETAIL_COMPARISON(NotEqual, !=)
  ARGOSY_DETAIL_COMPARISON(Less, <)
  ARGOSY_DETAIL_COMPARISON(LessOrEqual, <=)
  ARGOSY_DETAIL_COMPARISON(Greater, >)
  ARGOSY_DETAIL_COMPARISON(GreaterOrEqual, >=)
  ARGOSY_DETAIL_BINARY(ThreeWay, <=>)
  ARGOSY_DETAIL_BINARY(BitAnd, &)
  ARGOSY_DETAIL_BINARY(BitOr, |)
  ARGOSY_DETAIL_BINARY(BitXor, ^)
  ARGOSY_DETAIL_LOGICAL(&&)
  ARGOSY_DETAIL_LOGICAL(||)
  template <class R>
  [[deprecated("a check tests only what follows its last comma: for a message use INFO")]] R&& operator,(R&& right) && {
    static_assert(!BoundedText<std::remove_cvref_t<R>>,
                  "a check takes no message, and would always pass with one: put INFO(message) before it");
    return static_cast<R&&>(right);
  }

  // NOLINTBEGIN(misc-unconventional-assign-operator): this operator only reports a misuse
  ARGOSY_DETAIL_ASSIGNMENT(=)
  // NOLINTEND(misc-unconventional-assign-operator)
  ARGOSY_DETAIL_ASSIGNMENT(+=)
  ARGOSY_DETAIL_ASSIGNMENT(-=)
  ARGOSY_DETAIL_ASSIGNMENT(&=)
  ARGOSY_DETAIL_ASSIGNMENT(|=)
};

#undef ARGOSY_DETAIL_ASSIGNMENT
#undef ARGOSY_DETAIL_LOGICAL
#undef ARGOSY_DETAIL_COMPARISON
#undef ARGOSY_DETAIL_BINARY

// Compilers warn about `0 < x < 5` in an `if`, but cannot see it inside a check. These operators restore the warning.
#define ARGOSY_DETAIL_CHAINED(op)                                                                          \
  template <class R>                                                                                       \
  [[deprecated("this compares the truth of a comparison: write a < b && b < c, or add parentheses")]] bool \
  operator op(const R& right)&& {                                                                          \
    return value op right;                                                                                 \
  }

/// The bool result of a comparison, as the left operand of whatever follows it.
struct ComparisonResult : Operand<bool> {
  ARGOSY_DETAIL_CHAINED(==)
  ARGOSY_DETAIL_CHAINED(!=)
  ARGOSY_DETAIL_CHAINED(<)
  ARGOSY_DETAIL_CHAINED(<=)
  ARGOSY_DETAIL_CHAINED(>)
  ARGOSY_DETAIL_CHAINED(>=)
};

#undef ARGOSY_DETAIL_CHAINED

template <class Result>
using ResultOperand = std::conditional_t<std::is_same_v<Result, bool>, ComparisonResult, Operand<Result>>;

template <class L, class R>
struct Operands {
  L& left;
  R right;
};

/// A binary operation that has been evaluated, with its operands. Its result is the left operand of whatever follows.
template <class Operation, class L, class R, class Result>
struct Binary : Operands<L, R>, ResultOperand<Result> {
  ARGOSY_DETAIL_INLINE Binary(L& first, R&& second)
      : Operands<L, R>{first, static_cast<R&&>(second)},
        ResultOperand<Result>{
            Operand<Result>{Operation::apply(static_cast<L&&>(this->left), static_cast<R&&>(this->right))}} {}
};

struct Decomposer {
  template <Number T>
  Operand<T> operator<=>(T value) && {
    return {value};
  }
  template <NonNumber T>
  Operand<T&&> operator<=>(T&& value) && {
    return {static_cast<T&&>(value)};
  }
};

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
