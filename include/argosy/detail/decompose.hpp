// Takes a condition apart, so that a failed check can print its operands. `Decomposer{} <=> a == b` groups as
// `(Decomposer{} <=> a) == b`. Unlike `<<` and `<=`, `<=>` leaves shifts alone and draws no -Wparentheses.
#pragma once

#include <argosy/detail/traits.hpp>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail {

/// Taken by value, so that bit-fields, packed members and constants without a definition work.
template <class T>
concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <class T>
concept NoNumber = !Number<std::remove_cvref_t<T>>;

template <class L, class R>
concept MixedSigns = std::is_integral_v<L> && std::is_integral_v<R> && std::is_signed_v<L> != std::is_signed_v<R>;

/// Negative, zero or positive, by the mathematical values.
template <class L, class R>
constexpr int compare_integers(L left, R right) {
  if constexpr (std::is_signed_v<L>) {
    if (left < 0) return -1;
  } else {
    if (right < 0) return 1;
  }
  return left < right ? -1 : static_cast<int>(right < left);
}

/// Throws an Error unless `is_zero`.
ARGOSY_DETAIL_API void expect_literal_zero(bool is_zero);

/// Only the literals 0 and NULL convert to it.
using LiteralZero = int Count::*;

// The second `apply` serves `0 == pointer` and `0 < (a <=> b)`, whose 0 is no literal by the time it arrives.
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
  template <NoNumber R>                                 \
  Binary<Operation, T, R&&> operator op(R && right)&& { \
    return {value, static_cast<R&&>(right)};            \
  }

#define ARGOSY_DETAIL_COMPARISON(Operation, op)                  \
  ARGOSY_DETAIL_BINARY(Operation, op)                            \
  template <NoNumber L = T>                                      \
  Binary<Operation, L, LiteralZero> operator op(LiteralZero)&& { \
    return {value, nullptr};                                     \
  }

// The built-in && and || keep their short circuit: only a type's own operators are forwarded.
#define ARGOSY_DETAIL_LOGICAL(op)                                  \
  template <class R>                                               \
    requires(                                                      \
        requires(T left, R right) { operator op(left, right); } || \
        requires(T left, R right) { left.operator op(right); })    \
  decltype(auto) operator op(R&& right)&& {                        \
    return static_cast<T&&>(value) op static_cast<R&&>(right);     \
  }

#define ARGOSY_DETAIL_ASSIGNMENT(op)                                                                           \
  template <class R>                                                                                           \
  bool operator op(const R&) {                                                                                 \
    static_assert(never<R>, "put an assignment inside a check in parentheses of its own; to compare, use =="); \
    return false;                                                                                              \
  }

/// The left operand. T is a number, or a reference that lasts until the end of the check.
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

  /// Lets an operator apply that only the check's own scope can see.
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

  // NOLINTBEGIN(misc-unconventional-assign-operator): these only refuse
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

// Keeps the warning that compilers give for `0 < x < 5` in an `if`.
#define ARGOSY_DETAIL_CHAINED(op)                                                                          \
  template <class R>                                                                                       \
  [[deprecated("this compares the truth of a comparison: write a < b && b < c, or add parentheses")]] bool \
  operator op(const R& right)&& {                                                                          \
    return value op right;                                                                                 \
  }

/// The result of a comparison.
struct Truth : Operand<bool> {
  ARGOSY_DETAIL_CHAINED(==)
  ARGOSY_DETAIL_CHAINED(!=)
  ARGOSY_DETAIL_CHAINED(<)
  ARGOSY_DETAIL_CHAINED(<=)
  ARGOSY_DETAIL_CHAINED(>)
  ARGOSY_DETAIL_CHAINED(>=)
};

#undef ARGOSY_DETAIL_CHAINED

template <class Result>
using ResultOperand = std::conditional_t<std::is_same_v<Result, bool>, Truth, Operand<Result>>;

template <class L, class R>
struct Operands {
  L& left;
  R right;
};

/// An operation that was carried out. Its result is the left operand of whatever follows.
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
  template <NoNumber T>
  Operand<T&&> operator<=>(T&& value) && {
    return {static_cast<T&&>(value)};
  }
};

/// A temporary in each check would be slow to compile.
inline Decomposer decomposer;

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
