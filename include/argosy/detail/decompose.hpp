// Takes a condition apart, so that a failed check can print its operands.
//
// `<=>` binds more tightly than the other comparisons, so `Decomposer{} <=> a == b` means `(Decomposer{} <=> a) == b`.
// The first part wraps `a` in an Operand. The `==` of this file then returns another Operand, which holds `a`, `b` and
// the result. `<<` and `<=` could capture the left operand too, but `<<` would take a shift apart and `<=` draws a
// warning from -Wparentheses.
//
// The right operand is taken in the way in which the user's operator takes it: see passing.hpp. The left one is taken
// before that operator is known. The macro could learn the operator by naming the condition twice, but a `co_await` may
// not stand in `decltype`, and GCC creates its temporaries even in a branch of `?:` that is not taken.
//
// The operators of the user's types compete with the operators here, and must lose even if they accept any type. So the
// operators here are free templates, which every compiler finds more specialised than `operator==(L&&, R&&)`.
#pragma once

#include <argosy/detail/operand.hpp>
#include <argosy/detail/packed.hpp>

ARGOSY_DETAIL_FORWARDING_BEGIN

// With Clang, an overload that has this attribute wins a tie, and is left out if a reference cannot bind to a
// bit-field.
#ifdef __clang__
#pragma clang diagnostic ignored "-Wgcc-compat"
#define ARGOSY_DETAIL_WINS_TIES __attribute__((enable_if(true, "")))
#else
#define ARGOSY_DETAIL_WINS_TIES
#endif

namespace argosy::detail {

// The operators have a namespace of their own, so that they hide no others from the rest of Argosy.
namespace operands {

/// Whether T, as deduced for a parameter `T&&`, is left to the overload for operands that may be packed members.
template <class T, class Operation>
concept MayBePacked = std::is_lvalue_reference_v<T> && packed::TakenAsConst<std::remove_reference_t<T>, Operation>;

#ifdef __clang__

/// Clang calls this for a function too, because it looks at an attribute before the constraints.
template <class T>
constexpr T& without_volatile(volatile T& value) {
  if constexpr (std::is_function_v<T>) {
    return value;
  } else {
    return const_cast<T&>(value);
  }
}

/// Takes the left operand. A constant or a bit-field is copied, and any other number, enum or pointer is a Variable.
struct Decomposer {
  template <NoObject T>
  friend SingleOperand<T> operator<=>(Decomposer /*start*/, T value) {
    return {{value}};
  }
  template <class T, std::size_t Size>
  friend SingleOperand<T (&)[Size]> operator<=>(Decomposer&& /*start*/, T (&value)[Size]) {
    return {{value}};
  }
  template <Object T>
  friend SingleOperand<T&&> operator<=>(Decomposer&& /*start*/, T&& value) {
    return {{static_cast<T&&>(value)}};
  }

  // The `volatile` keeps UndefinedBehaviorSanitizer from reporting a reference to a packed member.
  template <NumberOrPointer T>
    requires packed::takes_as_volatile<T>
  friend VariableOperand<T> operator<=>(const Decomposer&& /*start*/, volatile T& value)
      __attribute__((enable_if(AnyPointer<T> || !__builtin_constant_p(operands::without_volatile(value)), ""))) {
    void* const address = const_cast<void*>(static_cast<const volatile void*>(&value));
    VariableOperand<T> operand;
    __builtin_memcpy(static_cast<void*>(&operand.value), address,
                     sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a pointer
    operand.address =
        reinterpret_cast<__UINTPTR_TYPE__>(address) % alignof(T) == 0 ? static_cast<T*>(address) : nullptr;
    return operand;
  }
  template <NumberOrPointer T>
    requires(std::is_volatile_v<T> || !packed::takes_as_volatile<T>)
  friend VariableOperand<T> operator<=>(Decomposer&& /*start*/, T& value) ARGOSY_DETAIL_WINS_TIES {
    return {{value, &value}};
  }
};

#else

/// Takes the left operand. A number or an enum is copied: `T&` cannot bind to a bit-field, `const T&` needs the
/// definition of a static constant, and GCC has no way to select an overload by that difference.
struct Decomposer {
  template <NoObject T>
    requires(!AnyPointer<T>)
  friend SingleOperand<T> operator<=>(Decomposer&& /*start*/, T value) {
    return {{value}};
  }
  template <class T>
    requires(Object<T> || AnyPointer<std::decay_t<T>>) && (!MayBePacked<T, ThreeWay>) && (!packed::ConstArray<T>)
  friend SingleOperand<T&&> operator<=>(Decomposer&& /*start*/, T&& value) {
    return {{static_cast<T&&>(value)}};
  }

  // The left parameter is const so that this overload loses if the one above applies too.
  template <packed::TakenAsConst<ThreeWay> T>
  friend SingleOperand<T&> operator<=>(const Decomposer&& /*start*/, const T& value) {
    return {{const_cast<T&>(value)}};
  }

  // The `volatile` makes GCC refuse an array in a packed struct. It would otherwise pass a copy at another address.
  template <class T, std::size_t Size>
    requires packed::ConstArray<T (&)[Size]>
  friend SingleOperand<T (&)[Size]> operator<=>(Decomposer&& /*start*/, volatile T (&value)[Size]) {
    return {{const_cast<T(&)[Size]>(value)}};
  }
};

#endif

/// Whether the right operand T, which is no class, is passed in the given way.
template <class T, class Operation, class LeftData, passing::Way Way>
concept Passed =
    NoObject<T> && passing::way<Operation, passing::Side::right, typename LeftData::Type, std::decay_t<T>> == Way;

template <class T, class Operation, class LeftData>
concept Copied = Passed<T, Operation, LeftData, passing::Way::copy>;

template <class T, class Operation, class LeftData>
concept ReferredToAsConst =
    NumberOrPointer<T> && !std::is_volatile_v<T> && Passed<T, Operation, LeftData, passing::Way::reference_to_const>;

/// Whether an array is taken as a pointer, which is the only way to get the address of one in a packed struct.
template <class Array, class Operation, class LeftData>
concept Decayed = alignof(Array) > 1 && !std::is_array_v<std::remove_reference_t<typename LeftData::Type>> &&
                  Copied<Array, Operation, LeftData> &&
                  !passing::PrefersLvalue<Operation, passing::Side::right, typename LeftData::Type, Array>;

/// Whether a parameter `T&&` takes the right operand. It takes all that the other overloads leave.
template <class T, class Operation, class LeftData>
concept Forwarded =
    (Object<T> && !MayBePacked<T, Operation>) ||
    (NoObject<T> && !std::is_array_v<std::remove_reference_t<T>> && !Copied<T, Operation, LeftData> &&
     !(std::is_lvalue_reference_v<T> && ReferredToAsConst<std::remove_reference_t<T>, Operation, LeftData>));

// The left parameter of the last overload is const so that it loses if the one before it applies too.
#define ARGOSY_DETAIL_BINARY(Operation, op)                                                                         \
  template <class D, Copied<Operation, D> R>                                                                        \
  BinaryOperand<Operation, D, R> operator op(Operand<D>&& left, R right) ARGOSY_DETAIL_WINS_TIES {                  \
    return {{left, static_cast<R&&>(right)}};                                                                       \
  }                                                                                                                 \
  template <class D, ReferredToAsConst<Operation, D> R>                                                             \
  BinaryOperand<Operation, D, const R&> operator op(Operand<D>&& left, const R & right) ARGOSY_DETAIL_WINS_TIES {   \
    return {{left, right}};                                                                                         \
  }                                                                                                                 \
  template <class D, class R, std::size_t Size>                                                                     \
    requires(!Decayed<R[Size], Operation, D>)                                                                       \
  BinaryOperand<Operation, D, R(&)[Size]> operator op(Operand<D>&& left, R(&right)[Size]) ARGOSY_DETAIL_WINS_TIES { \
    return {{left, right}};                                                                                         \
  }                                                                                                                 \
  template <class D, Forwarded<Operation, D> R>                                                                     \
  BinaryOperand<Operation, D, R&&> operator op(Operand<D>&& left, R && right) ARGOSY_DETAIL_WINS_TIES {             \
    return {{left, static_cast<R&&>(right)}};                                                                       \
  }                                                                                                                 \
  template <class D, packed::TakenAsConst<Operation> R>                                                             \
    requires ClassType<R>                                                                                           \
  BinaryOperand<Operation, D, R&> operator op(const Operand<D>&& left, const R & right) {                           \
    return {{const_cast<Operand<D>&>(left), const_cast<R&>(right)}};                                                \
  }
ARGOSY_DETAIL_FOR_EACH_OPERATION(ARGOSY_DETAIL_BINARY)
#undef ARGOSY_DETAIL_BINARY

/// An operand that may be compared with a literal 0 although it cannot be compared with an int.
template <class D>
concept NoNumber = !std::is_arithmetic_v<typename D::Type>;

/// The result of a comparison, as the left operand of another one.
template <class D>
concept ComparisonResult = std::is_same_v<typename D::Type, bool> && requires { typename D::Operation; };

#define ARGOSY_DETAIL_WITH_ZERO(Operation, op)                                           \
  template <NoNumber D>                                                                  \
  BinaryOperand<Operation, D, LiteralZero> operator op(Operand<D>&& left, LiteralZero) { \
    return {{left, nullptr}};                                                            \
  }

// Compilers warn about `0 < x < 5` in an `if`, but cannot see it inside a check. The extra overload restores the
// warning.
#define ARGOSY_DETAIL_COMPARISON(Operation, op)                                                       \
  ARGOSY_DETAIL_WITH_ZERO(Operation, op)                                                              \
  template <ComparisonResult D, Copied<Operation, D> R>                                               \
  [[deprecated("this compares the truth of a comparison: write a < b && b < c, or add parentheses")]] \
  BinaryOperand<Operation, D, R> operator op(Operand<D>&& left, R right) ARGOSY_DETAIL_WINS_TIES {    \
    return {{left, static_cast<R&&>(right)}};                                                         \
  }

ARGOSY_DETAIL_COMPARISON(Equal, ==)
ARGOSY_DETAIL_COMPARISON(NotEqual, !=)
ARGOSY_DETAIL_COMPARISON(Less, <)
ARGOSY_DETAIL_COMPARISON(LessOrEqual, <=)
ARGOSY_DETAIL_COMPARISON(Greater, >)
ARGOSY_DETAIL_COMPARISON(GreaterOrEqual, >=)
ARGOSY_DETAIL_WITH_ZERO(ThreeWay, <=>)
#undef ARGOSY_DETAIL_COMPARISON
#undef ARGOSY_DETAIL_WITH_ZERO
#undef ARGOSY_DETAIL_WINS_TIES

}  // namespace operands

using operands::Decomposer;
using operands::Operand;

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
