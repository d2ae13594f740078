// A hook or a test with its type erased, so that the compiled library can call it. All members with the same class and
// parameter types share one invoker, which keeps the number of template instantiations small.
#pragma once

#include <argosy/arguments.hpp>
#include <argosy/detail/type_of.hpp>

#include <typeinfo>

namespace argosy::detail {

struct Method {
  /// Calls the member on `object`. `values` has a pointer to the value for each parameter. An argument supplier stores
  /// what it returns in `result`.
  using Invoke = void (*)(const Method& method, void* object, void* const* values, Arguments* result);

  Invoke invoke = nullptr;
  /// The types of the parameters as type_of() gives them, followed by a null pointer.
  const std::type_info* const* parameters = nullptr;
  /// Has a bit set for each of the first 64 parameters that is a reference through which the value can be changed.
  unsigned long long writable = 0;
  /// The bytes of the pointer to the function. A pointer to a member function cannot be stored in a void*.
  unsigned char function[2 * sizeof(void*)] = {};
};

template <class P>
constexpr bool check_parameter() {
  static_assert(!std::is_rvalue_reference_v<P>,
                "a parameter cannot be T&&, since later steps use the value too: take it as T& or const T&");
  static_assert(std::is_reference_v<P> || std::is_copy_constructible_v<P>,
                "this parameter's type cannot be copied: take it as T& or const T&");
  return std::is_lvalue_reference_v<P> || (!std::is_reference_v<P> && std::is_copy_constructible_v<P>);
}

template <class P, std::size_t Index>
inline constexpr unsigned long long writable_bit = 0;
template <class P, std::size_t Index>
  requires(!std::is_const_v<P> && Index < 64)
inline constexpr unsigned long long writable_bit<P&, Index> = 1ULL << Index;

template <class... Parameters>
inline constexpr const std::type_info* parameter_types[] = {&type_of<Parameters>()..., nullptr};

template <class Pointer, class Class, class Result, class Indexes, class... Parameters>
struct Invoker;

template <class Pointer, class Class, class Result, std::size_t... Index, class... Parameters>
struct Invoker<Pointer, Class, Result, std::index_sequence<Index...>, Parameters...> {
  static void invoke(const Method& method, void* object, [[maybe_unused]] void* const* values,
                     [[maybe_unused]] Arguments* result) {
    if constexpr ((check_parameter<Parameters>() && ...)) {
      Pointer member{};
      __builtin_memcpy(&member, method.function, sizeof member);
      Class& self = *static_cast<Class*>(object);
      if constexpr (std::is_void_v<Result>) {
        (self.*member)(*static_cast<std::remove_reference_t<Parameters>*>(values[Index])...);
      } else {
        *result = (self.*member)(*static_cast<std::remove_reference_t<Parameters>*>(values[Index])...);
      }
    }
  }

  static Method erase(Pointer member) {
    Method method{&invoke, parameter_types<Parameters...>, (writable_bit<Parameters, Index> | ... | 0)};
    static_assert(sizeof member <= sizeof method.function);
    __builtin_memcpy(method.function, &member, sizeof member);
    return method;
  }
};

template <class Class, class Result, class... Parameters>
Method erase_method(Result (Class::*member)(Parameters...)) {
  return Invoker<decltype(member), Class, Result, std::index_sequence_for<Parameters...>, Parameters...>::erase(member);
}

template <class Class, class Result, class... Parameters>
Method erase_method(Result (Class::*member)(Parameters...) const) {
  return Invoker<decltype(member), Class, Result, std::index_sequence_for<Parameters...>, Parameters...>::erase(member);
}

}  // namespace argosy::detail
