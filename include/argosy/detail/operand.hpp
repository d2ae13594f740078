// The parts of a condition that decompose.hpp has taken apart.
//
// Each kind of part is a template with a nested class Data. An Operand has that class as its template argument, which
// hides the user's types from argument-dependent lookup.
#pragma once

#include <argosy/detail/passing.hpp>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail::operands {

template <class Data>
struct Operand;

/// One value. T is a type that is taken by value, or a reference that stays valid until the end of the check.
template <class T>
struct Single {
  struct Data {
    using Type = T;
    T value;
  };
};

/// A number, an enum or a pointer that was captured before its operator was known. An operator that takes a reference
/// gets the original, and any other gets the copy. The address is null if the original is not aligned.
template <class T>
struct Variable {
  struct Data {
    using Type = std::remove_cv_t<T>;
    using Reference = T&;

    ARGOSY_DETAIL_INLINE T& original() { return address != nullptr ? *address : value; }

    Type value;
    T* address;
  };
};

template <class Data>
concept IsVariable = requires { typename Data::Reference; };

template <class Data>
concept IsDeferred = requires { typename Data::Evaluated; };

/// Chooses the type with which Operation gets its left operand. Operation is void if it is not known.
template <class Operation, class Data, class R>
struct LeftOperand {
  using Type = typename Data::Type;
};
template <class Operation, IsVariable Data, class R>
  requires(std::is_void_v<Operation> ||
           passing::way<Operation, passing::Side::left, R, typename Data::Type> != passing::Way::copy)
struct LeftOperand<Operation, Data, R> {
  using Type = typename Data::Reference;
};

/// Returns the value of an evaluated part. L is the type that LeftOperand has chosen.
template <class L, class Data>
ARGOSY_DETAIL_INLINE L& value_of(Data& data) {
  if constexpr (IsVariable<Data> && std::is_reference_v<L>) {
    return data.original();
  } else {
    return data.value;
  }
}

template <class T>
ARGOSY_DETAIL_INLINE bool truth_of(T&& value) {
  static_assert(std::is_constructible_v<bool, T>, "a check needs a condition: this value does not convert to bool");
  if constexpr (std::is_constructible_v<bool, T>) {
    return static_cast<bool>(static_cast<T&&>(value));
  } else {
    return false;
  }
}

/// Whether a check would have to pass a copy to an overload that is meant for a variable. With Clang, a variable is
/// never a Single.
template <class Operation, class L, class R>
concept NeedsTheOriginal =
#ifdef __clang__
    false;
#else
    Number<L> && (CanOverloadOperators<R> || std::is_enum_v<L>) &&
    passing::PrefersLvalue<Operation, passing::Side::left, R, L>;
#endif

/// `&&` and `||` are taken apart only if they are overloaded, because they could not short-circuit otherwise.
template <class Operation, class L, class R>
  requires(!std::is_same_v<Operation, And> || OverloadsAnd<L, R>) &&
              (!std::is_same_v<Operation, Or> || OverloadsOr<L, R>)
using DecomposedResult = ResultOf<Operation, L, R>;

/// A binary operation that has been evaluated, with its operands. `value` is the result.
template <class Applied, class LeftData, class R, class L = typename LeftOperand<Applied, LeftData, R>::Type,
          class Returned = DecomposedResult<Applied, L, R>>
struct Binary {
  struct Data {
    static_assert(!NeedsTheOriginal<Applied, L, R>,
                  "this operator can change its left operand: put the condition in parentheses of its own");

    using Type = Returned;
    using Result = Returned;
    using Operation = Applied;
    using Left = L;
    using Right = R;

    // The operator gets the members and not the parameters, because its result may refer to its operands.
    ARGOSY_DETAIL_INLINE Data(LeftData& first, R&& second)
        : left(operands::value_of<L>(first)),
          right(static_cast<R&&>(second)),
          value(Operation::apply(static_cast<L&&>(left), static_cast<R&&>(right))) {}

    L& left;
    R right;
    Result value;
  };
};

/// A result that could refer to a temporary to which an operand was converted, as an expression template does.
template <class T>
concept MayHoldAddress = !Number<T> && (std::is_reference_v<T> || sizeof(T) >= sizeof(void*));

/// A deferred operation. Such a temporary ends with the expression that applies the operator, so a stored result would
/// outlive it. This operation waits until its result is used, which happens once. It then calls the user of the result
/// from inside that expression. An operation whose left operand is deferred has to be deferred too.
template <class Applied, class LeftData, class R, class L, class Returned>
  requires IsDeferred<LeftData> || MayHoldAddress<Returned>
struct Binary<Applied, LeftData, R, L, Returned> {
  /// The operands, and the truth of the result.
  struct Tested {
    using Type = bool;
    using Result = Returned;
    using Operation = Applied;
    using Left = L;
    using Right = R;

    L& left;
    R& right;
    bool value;
  };

  struct Data {
    static_assert(!NeedsTheOriginal<Applied, L, R>,
                  "this operator can change its left operand: put the condition in parentheses of its own");

    using Type = Returned;
    using Evaluated = Operand<Tested>;

    Data(LeftData& first, R&& second) : left(first), right(static_cast<R&&>(second)) {}

    /// Applies the operator, and returns what `use` returns for its result.
    template <class Use>
    auto with_result(const Use& use) {
      return with_left(
          [&](L&& first) { return Applied::use_result(static_cast<L&&>(first), static_cast<R&&>(right), use); });
    }

    /// Applies the operator, and returns what `use` returns for the Evaluated operation.
    template <class Use>
    bool with_truth(const Use& use) {
      return with_left([&](L&& first) {
        const bool truth = Applied::use_result(static_cast<L&&>(first), static_cast<R&&>(right), [](Type&& result) {
          return operands::truth_of(static_cast<Type&&>(result));
        });
        return use(Evaluated{{first, right, truth}});
      });
    }

    template <class Use>
    auto with_left(const Use& use) {
      if constexpr (IsDeferred<LeftData>) {
        return left.with_result(use);
      } else {
        return use(static_cast<L&&>(operands::value_of<L>(left)));
      }
    }

    LeftData& left;
    R right;
  };
};

#define ARGOSY_DETAIL_ASSIGNMENT(op)                                                                                  \
  template <class R>                                                                                                  \
  bool operator op(const R&) {                                                                                        \
    static_assert(always_false<R>, "put an assignment inside a check in parentheses of its own; to compare, use =="); \
    return false;                                                                                                     \
  }

/// The first part of a condition, and so the left operand of whatever follows. Data is that of a Single, a Variable or
/// a Binary.
template <class Data>
struct Operand : Data {
  using T = typename Data::Type;
  // A conversion to `bool&` would tie with the one to bool.
  using Converted = std::conditional_t<std::is_same_v<T, bool>, bool, typename LeftOperand<void, Data, void>::Type>;

  explicit operator bool()
    requires(!std::is_same_v<Converted, bool>)
  {
    if constexpr (IsDeferred<Data>) {
      return this->with_truth([](const typename Data::Evaluated& evaluated) { return evaluated.value; });
    } else {
      return operands::truth_of(static_cast<T&&>(this->value));
    }
  }

  /// Converts back to the operand, so that an operator that is visible only at the place of the check can still apply.
  /// The result of a deferred operation cannot leave it, unless it is a number.
  operator Converted()
    requires(!IsDeferred<Data> || !MayHoldAddress<T>)
  {
    if constexpr (IsDeferred<Data>) {
      return this->with_result([](T&& result) { return static_cast<T&&>(result); });
    } else {
      return static_cast<Converted&&>(operands::value_of<Converted>(static_cast<Data&>(*this)));
    }
  }

  template <class R>
  [[deprecated("a check tests only what follows its last comma: for a message use CHECK_MESSAGE")]] R&& operator,(
      R&& right) && {
    static_assert(!BoundedText<std::remove_cvref_t<R>>,
                  "a check takes no message, and would always pass with one: use CHECK_MESSAGE or REQUIRE_MESSAGE");
    if constexpr (IsDeferred<Data>) this->with_result([](T&& /*result*/) {});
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

/// Whether T is a condition whose operands exist only inside a call of its with_truth().
template <class T>
inline constexpr bool is_deferred_operand = false;
template <IsDeferred Data>
inline constexpr bool is_deferred_operand<Operand<Data>> = true;

template <class T>
using SingleOperand = Operand<typename Single<T>::Data>;

template <class T>
using VariableOperand = Operand<typename Variable<T>::Data>;

template <class Operation, class LeftData, class R>
using BinaryOperand = Operand<typename Binary<Operation, LeftData, R>::Data>;

}  // namespace argosy::detail::operands

ARGOSY_DETAIL_FORWARDING_END
