// Takes a condition apart, so that a failed check can print its operands.
//
// `<=>` binds more tightly than the other comparisons, so `Decomposer{} <=> a == b` means `(Decomposer{} <=> a) == b`.
// The first part wraps `a` in an Operand. The `==` of this file then returns another Operand, which holds `a`, `b` and
// the result. `<<` and `<=` could capture the left operand too, but `<<` would take a shift apart and `<=` draws a
// warning from -Wparentheses.
//
// The operators of the user's types compete with the operators here, and must lose even if they accept any type. So the
// operators here are free templates, which every compiler finds more specialised than `operator==(L&&, R&&)`. And the
// template argument of Operand is a nested class, which hides the operand's type from argument-dependent lookup.
#pragma once

#include <argosy/detail/packed.hpp>

#include <new>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail {

/// Numbers, pointers and the like are taken by value, because a reference cannot bind to a bit-field, a packed member
/// or a static constant that has no definition.
template <class T>
concept ByValue = !ClassType<T>;

template <class T>
concept ByReference = ClassType<std::remove_cvref_t<T>>;

/// Whether a parameter `T&&` takes the right operand of Operation. See packed.hpp for the operands that it leaves.
template <class T, class Operation>
concept Forwarded =
    ByReference<T> && !(std::is_lvalue_reference_v<T> && packed::TakenAsConst<std::remove_reference_t<T>, Operation>);

// The operators have a namespace of their own, so that they hide no others from the rest of Argosy.
namespace operands {

/// One value. T is a type that is taken by value, or a reference that stays valid until the end of the check.
template <class T>
struct Single {
  struct Data {
    using Type = T;
    T value;
  };
};

/// A binary operation that has been evaluated, with its operands. `value` is the result.
template <class Applied, class L, class R, class Result = ResultOf<Applied, L, R>>
struct Binary {
  struct Data {
    using Type = Result;
    using Operation = Applied;
    using Left = L;
    using Right = R;

    // The operator gets the members and not the parameters, because its result may refer to its operands.
    ARGOSY_DETAIL_INLINE Data(L& first, R&& second)
        : left(first),
          right(static_cast<R&&>(second)),
          value(Operation::apply(static_cast<L&&>(left), static_cast<R&&>(right))) {}

    L& left;
    R right;
    Result value;
  };
};

/// An object that can be a condition and seems to hold references, as an expression template does.
template <class T>
concept LazyCondition =
    ClassType<T> && !std::is_move_assignable_v<std::remove_cv_t<T>> && std::is_constructible_v<bool, T>;

/// An operation that is applied only when its result is used, which happens once: as a truth value, or as an operand.
template <class Operation, class L, class R, class Result>
class Deferred {
 public:
  Deferred(L& left, R& right) : left_(left), right_(right) {}
  Deferred(const Deferred&) = delete;
  Deferred& operator=(const Deferred&) = delete;
  Deferred(Deferred&&) = delete;
  Deferred& operator=(Deferred&&) = delete;
  ~Deferred() {
    if (result_ != nullptr) result_->~Result();
  }

  bool holds() { return Operation::holds(static_cast<L&&>(left_), static_cast<R&&>(right_)); }

  operator Result&() {
    result_ = ::new (static_cast<void*>(storage_))
        Result(Operation::apply(static_cast<L&&>(left_), static_cast<R&&>(right_)));
    return *result_;
  }

 private:
  L& left_;
  R& right_;
  Result* result_ = nullptr;
  alignas(Result) unsigned char storage_[sizeof(Result)]{};
};

/// Such a result may refer to a temporary to which an operand was converted. A stored result would outlive that
/// temporary, so the operation waits until it can be applied and tested in one expression.
template <class Applied, class L, class R, LazyCondition Result>
struct Binary<Applied, L, R, Result> {
  struct Data {
    using Type = Result;
    using Operation = Applied;
    using Left = L;
    using Right = R;
    using IsDeferred = void;

    Data(L& first, R&& second) : left(first), right(static_cast<R&&>(second)), value(left, right) {}

    L& left;
    R right;
    Deferred<Operation, L, R, Result> value;
  };
};

#define ARGOSY_DETAIL_ASSIGNMENT(op)                                                                                  \
  template <class R>                                                                                                  \
  bool operator op(const R&) {                                                                                        \
    static_assert(always_false<R>, "put an assignment inside a check in parentheses of its own; to compare, use =="); \
    return false;                                                                                                     \
  }

/// The part of a condition that has been evaluated, and so the left operand of whatever follows. Data is that of a
/// Single or of a Binary.
template <class Data>
struct Operand : Data {
  using T = typename Data::Type;

  explicit operator bool()
    requires(!std::is_same_v<T, bool>)
  {
    static_assert(std::is_constructible_v<bool, T>, "a check needs a condition: this value does not convert to bool");
    if constexpr (requires { typename Data::IsDeferred; }) {
      return this->value.holds();
    } else if constexpr (std::is_constructible_v<bool, T>) {
      return static_cast<bool>(static_cast<T&&>(this->value));
    } else {
      return false;
    }
  }

  /// Converts back to the operand, so that an operator that is visible only at the place of the check can still apply.
  operator T() { return static_cast<T&&>(static_cast<T&>(this->value)); }

  template <class R>
  [[deprecated("a check tests only what follows its last comma: for a message use CHECK_MESSAGE")]] R&& operator,(
      R&& right) && {
    static_assert(!BoundedText<std::remove_cvref_t<R>>,
                  "a check takes no message, and would always pass with one: use CHECK_MESSAGE or REQUIRE_MESSAGE");
    if constexpr (requires { typename Data::IsDeferred; }) this->value.operator T&();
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

template <class T>
using SingleOperand = Operand<typename Single<T>::Data>;

template <class Operation, class LeftData, class R>
using BinaryOperand = Operand<typename Binary<Operation, typename LeftData::Type, R>::Data>;

// Each operator has four overloads: for a value, for an array, for an object of a class, and for an object that may be
// a packed member. The left parameter of the last one is const only so that it loses if the third one applies too.
struct Decomposer {
  template <ByValue T>
  friend SingleOperand<T> operator<=>(Decomposer&& /*start*/, T value) {
    return {{value}};
  }
  template <class T, std::size_t Size>
  friend SingleOperand<T (&)[Size]> operator<=>(Decomposer&& /*start*/, T (&value)[Size]) {
    return {{value}};
  }
  template <Forwarded<ThreeWay> T>
  friend SingleOperand<T&&> operator<=>(Decomposer&& /*start*/, T&& value) {
    return {{static_cast<T&&>(value)}};
  }
  template <packed::TakenAsConst<ThreeWay> T>
  friend SingleOperand<T&> operator<=>(const Decomposer&& /*start*/, const T& value) {
    return {{const_cast<T&>(value)}};
  }
};

#define ARGOSY_DETAIL_BINARY(Operation, op)                                                 \
  template <class D, ByValue R>                                                             \
  BinaryOperand<Operation, D, R> operator op(Operand<D>&& left, R right) {                  \
    return {{left.value, static_cast<R&&>(right)}};                                         \
  }                                                                                         \
  template <class D, class R, std::size_t Size>                                             \
  BinaryOperand<Operation, D, R(&)[Size]> operator op(Operand<D>&& left, R(&right)[Size]) { \
    return {{left.value, right}};                                                           \
  }                                                                                         \
  template <class D, Forwarded<Operation> R>                                                \
  BinaryOperand<Operation, D, R&&> operator op(Operand<D>&& left, R && right) {             \
    return {{left.value, static_cast<R&&>(right)}};                                         \
  }                                                                                         \
  template <class D, packed::TakenAsConst<Operation> R>                                     \
  BinaryOperand<Operation, D, R&> operator op(const Operand<D>&& left, const R & right) {   \
    return {{const_cast<Operand<D>&>(left).value, const_cast<R&>(right)}};                  \
  }

/// An operand that may be compared with a literal 0 although it cannot be compared with an int.
template <class D>
concept NoNumber = !std::is_arithmetic_v<typename D::Type>;

/// The result of a comparison, as the left operand of another one.
template <class D>
concept ComparisonResult = std::is_same_v<typename D::Type, bool> && requires { typename D::Operation; };

#define ARGOSY_DETAIL_WITH_ZERO(Operation, op)                                           \
  ARGOSY_DETAIL_BINARY(Operation, op)                                                    \
  template <NoNumber D>                                                                  \
  BinaryOperand<Operation, D, LiteralZero> operator op(Operand<D>&& left, LiteralZero) { \
    return {{left.value, nullptr}};                                                      \
  }

// Compilers warn about `0 < x < 5` in an `if`, but cannot see it inside a check. The extra overload restores the
// warning.
#define ARGOSY_DETAIL_COMPARISON(Operation, op)                                                       \
  ARGOSY_DETAIL_WITH_ZERO(Operation, op)                                                              \
  template <ComparisonResult D, ByValue R>                                                            \
  [[deprecated("this compares the truth of a comparison: write a < b && b < c, or add parentheses")]] \
  BinaryOperand<Operation, D, R> operator op(Operand<D>&& left, R right) {                            \
    return {{left.value, static_cast<R&&>(right)}};                                                   \
  }

ARGOSY_DETAIL_COMPARISON(Equal, ==)
ARGOSY_DETAIL_COMPARISON(NotEqual, !=)
ARGOSY_DETAIL_COMPARISON(Less, <)
ARGOSY_DETAIL_COMPARISON(LessOrEqual, <=)
ARGOSY_DETAIL_COMPARISON(Greater, >)
ARGOSY_DETAIL_COMPARISON(GreaterOrEqual, >=)
ARGOSY_DETAIL_WITH_ZERO(ThreeWay, <=>)
ARGOSY_DETAIL_BINARY(BitAnd, &)
ARGOSY_DETAIL_BINARY(BitOr, |)
ARGOSY_DETAIL_BINARY(BitXor, ^)
#undef ARGOSY_DETAIL_COMPARISON
#undef ARGOSY_DETAIL_WITH_ZERO
#undef ARGOSY_DETAIL_BINARY

template <class D, class R>
  requires OverloadsAnd<typename D::Type, R>
decltype(auto) operator&&(Operand<D>&& left, R&& right) {
  return static_cast<typename D::Type&&>(static_cast<typename D::Type&>(left.value)) && static_cast<R&&>(right);
}

template <class D, class R>
  requires OverloadsOr<typename D::Type, R>
decltype(auto) operator||(Operand<D>&& left, R&& right) {
  return static_cast<typename D::Type&&>(static_cast<typename D::Type&>(left.value)) || static_cast<R&&>(right);
}

}  // namespace operands

using operands::Decomposer;
using operands::Operand;

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
