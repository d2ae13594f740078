// Chooses how to print a value of any type. `print` uses the type's own printer if it has one. Otherwise it prints
// scalars and text directly, and all other types by their shape.
//
// Calls that pass a user's value are qualified, so that they cannot find a function in the user's namespace.
#pragma once

#include <argosy/detail/print_traits.hpp>
#include <argosy/detail/type_of.hpp>
#include <argosy/detail/writer.hpp>

namespace argosy::detail {

template <class T>
void print(Writer& out, const T& value);

template <class T>
ARGOSY_DETAIL_INLINE void print_integer(Writer& out, T value) {
  if constexpr (WideInteger<T>) {
    constexpr int half = 64;
    const T high = value >> half;
    out.wide_integer(T(-1) < T(1) && value < T(1) && value != T(0), static_cast<unsigned long long>(high),
                     static_cast<unsigned long long>(value));
  } else if constexpr (std::is_signed_v<T>) {
    out.integer(static_cast<long long>(value));
  } else {
    out.integer(static_cast<unsigned long long>(value));
  }
}

template <class T>
ARGOSY_DETAIL_INLINE void print_scalar(Writer& out, T value) {
  if constexpr (std::is_same_v<T, bool>) {
    out.text(value ? "true" : "false");
  } else if constexpr (Character<T>) {
    out.character(static_cast<std::make_unsigned_t<T>>(value), sizeof(T));
  } else if constexpr (std::is_integral_v<T> || WideInteger<T>) {
    detail::print_integer(out, value);
  } else if constexpr (std::is_floating_point_v<T>) {
    // A type such as std::float32_t is printed as the smallest standard type that holds it.
    using Wide = std::conditional_t<sizeof(T) == sizeof(double), double, long double>;
    out.floating(static_cast<std::conditional_t<sizeof(T) <= sizeof(float), float, Wide>>(value));
  } else if constexpr (std::is_null_pointer_v<T>) {
    out.address(nullptr);
  } else if constexpr (std::is_pointer_v<T>) {
    // A char* is printed as an address too, because nothing guarantees that it points to terminated text.
    out.address(reinterpret_cast<const volatile void*>(value));
  } else if (value == nullptr) {
    out.address(nullptr);
  } else {
    out.unprintable(type_of<T>());
  }
}

template <class T>
void print_collection(Writer& out, T& collection) {
  out.nested(SetLike<T> ? "{" : "[", SetLike<T> ? "}" : "]", [&] {
    std::size_t count = 0;
    [[maybe_unused]] std::conditional_t<Unordered<T>, std::vector<std::size_t>, bool> starts{};
    for (auto at = iteration::first(collection); at != iteration::last(collection) && !out.full(); ++at) {
      if (count > 0) out.text(", ");
      if (out.cuts_after(count++)) return out.text("...");
      if constexpr (Unordered<T>) starts.push_back(out.size());
      if constexpr (MapOfValues<T>) {
        detail::print(out, at.key());
        out.text(": ");
        detail::print(out, at.value());
      } else if constexpr (MapOfPairs<T>) {
        detail::print(out, (*at).first);
        out.text(": ");
        detail::print(out, (*at).second);
      } else {
        detail::print<ShownElement<T>>(out, *at);
      }
    }
    if constexpr (Unordered<T>) out.sort_elements(starts);
  });
}

template <class T, std::size_t... Index>
void print_tuple(Writer& out, const T& tuple, std::index_sequence<Index...> /*indexes*/) {
  out.nested("(", ")", [&] { ((out.text(Index == 0 ? "" : ", "), detail::print(out, get<Index>(tuple))), ...); });
}

/// Prints `open`, the value and a closing parenthesis.
template <class T>
void print_inside(Writer& out, std::string_view open, const T& value) {
  out.nested(open, ")", [&] { detail::print(out, value); });
}

template <class T>
void print_optional(Writer& out, const T& optional) {
  if (optional.has_value()) {
    if constexpr (OptionalValue<T>) {
      detail::print_inside(out, "optional(", *optional);
    } else {
      out.text("no error");
    }
  } else if constexpr (HasError<T>) {
    detail::print_inside(out, "error(", optional.error());
  } else {
    out.text("nullopt");
  }
}

template <class T>
void print_variant(Writer& out, const T& variant) {
  if (variant.valueless_by_exception()) return out.text("valueless");
  visit(
      [&]<class Held>(const Held& held) {
        out.type(type_of<Held>());
        if constexpr (!std::is_empty_v<Held> || HasOwnPrinter<Held>) detail::print_inside(out, "(", held);
      },
      variant);
}

template <class T>
void print_smart_pointer(Writer& out, const T& pointer) {
  detail::print_scalar(out, pointer.get());
  // A pointer to a single byte is not followed, because it may point to a buffer that is not initialised yet.
  if constexpr (requires { requires(sizeof(typename T::element_type) > 1) && (sizeof(*pointer) > 1); }) {
    if (pointer.get() != nullptr) out.nested(" -> ", "", [&] { detail::print(out, *pointer); });
  }
}

/// Prints a type that has the shape of no container.
template <class T>
void print_single_value(Writer& out, const T& value) {
  if constexpr (Duration<T>) {
    detail::print(out, value.count());
    out.duration_unit(T::period::num, T::period::den);
  } else if constexpr (CalendarTime<T>) {
    using Period = typename T::duration::period;
    out.utc_time(static_cast<long double>(value.time_since_epoch().count()), Period::num, Period::den);
  } else if constexpr (TimePoint<T>) {
    detail::print(out, value.time_since_epoch());
    out.text(" since the epoch");
  } else if constexpr (Date<T>) {
    out.date(static_cast<int>(value.year()), static_cast<unsigned>(value.month()), static_cast<unsigned>(value.day()));
  } else if constexpr (ComplexNumber<T>) {
    out.nested("(", ")", [&] { detail::print(out, value.real()), out.text(", "), detail::print(out, value.imag()); });
  } else if constexpr (ErrorCode<T>) {
    out.text(std::string_view(value.category().name()));
    out.text(":");
    detail::print(out, value.value());
    out.nested(" (", ")", [&] { out.text(std::string_view(value.message())); });
  } else if constexpr (Ordering<T>) {
    out.text(value == T::less         ? "less"
             : value == T::greater    ? "greater"
             : value == T::equivalent ? "equal"
                                      : "unordered");
  } else if constexpr (BitReference<T>) {
    detail::print_scalar<bool>(out, value);
  } else if constexpr (std::is_same_v<T, std::type_info>) {
    out.type(value);
  } else if constexpr (HasFormatter<T>) {
    FormatterPrinter<T>::print(out, value);
  } else if constexpr (std::is_enum_v<T>) {
    out.type(type_of<T>());
    out.nested("(", ")", [&] { detail::print_integer(out, static_cast<std::underlying_type_t<T>>(value)); });
  } else if constexpr (ExceptionLike<T>) {
    out.type(detail::dynamic_type_of(value));
    detail::print_inside(out, "(", detail::text_of(value.what()));
  } else if constexpr (Standard<T> && HasError<T>) {
    detail::print_inside(out, "error(", value.error());
  } else {
    out.unprintable(type_of<T>());
  }
}

/// Prints a complete type that has no printer of its own, by showing what it contains.
template <class T>
void print_by_shape(Writer& out, const T& value) {
  if constexpr (CharacterArray<T> || TextClass<T>) {
    out.quoted(detail::code_units_of(value));
  } else if constexpr (PathLike<T>) {
    detail::print(out, value.native());
  } else if constexpr (SmartPointer<T>) {
    detail::print_smart_pointer(out, value);
  } else if constexpr (ReferenceWrapper<T>) {
    detail::print(out, value.get());
  } else if constexpr (Atomic<T>) {
    detail::print(out, value.load());
  } else if constexpr (Bitset<T>) {
    out.text(std::string_view(value.to_string()));
  } else if constexpr (Optional<T>) {
    detail::print_optional(out, value);
  } else if constexpr (ValueOrStatus<T>) {
    value.ok() ? detail::print_inside(out, "ok(", *value) : detail::print_inside(out, "error(", value.status());
  } else if constexpr (Variant<T>) {
    detail::print_variant(out, value);
  } else if constexpr (Listable<const T>) {
    detail::print_collection(out, value);
  } else if constexpr (MutableView<T>) {
    T copy = value;
    detail::print_collection(out, copy);
  } else if constexpr (TupleLike<T> && !Iterable<const T>) {
    detail::print_tuple(out, value, std::make_index_sequence<std::tuple_size<T>::value>{});
  } else {
    detail::print_single_value(out, value);
  }
}

/// Whether print() shows more of a T than the name of its type. It lists the cases of the two functions above. A part
/// of the value may still have no printer.
template <class T>
concept HasPrintedForm =
    !ClassType<T> || HasOwnPrinter<T> || TextClass<T> || PathLike<T> || SmartPointer<T> || ReferenceWrapper<T> ||
    Atomic<T> || Bitset<T> || Optional<T> || ValueOrStatus<T> || Variant<T> || Listable<const T> || MutableView<T> ||
    TupleLike<T> || Duration<T> || TimePoint<T> || Date<T> || ComplexNumber<T> || ErrorCode<T> || Ordering<T> ||
    BitReference<T> || std::is_same_v<T, std::type_info> || HasFormatter<T> || ExceptionLike<T> ||
    (Standard<T> && HasError<T>);

template <HasOwnPrinter T>
void print_with_own_printer(Writer& out, const T& value) {
  if constexpr (HasPrinter<T>) {
    out.text(Printer<T>::print(value));
  } else if constexpr (HasStreamOperator<T>) {
    // The `operator<<` of a smart pointer usually writes an address.
    if constexpr (SmartPointer<T>) out.note_address();
    constexpr bool may_be_endless = (Iterable<T> || Iterable<const T>) && !requires(T& range) { range.size(); };
    out.streamed([&](std::ostream& stream) { streaming::write(stream, value); }, may_be_endless);
  } else {
    FormatterPrinter<T>::print(out, value);
  }
}

/// Only a function that is declared for a volatile object can read one of a class.
template <class T>
void print_volatile(Writer& out, const volatile T& value) {
  if constexpr (!ClassType<T>) {
    const T copy = value;
    detail::print(out, copy);
  } else if constexpr (requires { Printer<T>::print(value); }) {
    out.text(Printer<T>::print(value));
  } else if constexpr (streaming::Streamable<volatile T>) {
    out.streamed([&](std::ostream& stream) { streaming::write(stream, value); });
  } else if constexpr (Atomic<volatile T>) {
    detail::print(out, value.load());
  } else {
    out.unprintable(type_of<T>());
  }
}

template <class T>
void print(Writer& out, const T& value) {
  using Plain = std::remove_cv_t<T>;
  if constexpr (std::is_volatile_v<T> && !std::is_array_v<T>) {
    detail::print_volatile(out, value);
  } else if constexpr (HasOwnPrinter<Plain>) {
    if constexpr (!HasPrinter<Plain> && TextClass<Plain>) {
      out.quoted_if_unchanged(detail::code_units_of(value),
                              [&](Writer& own) { detail::print_with_own_printer<Plain>(own, value); });
    } else {
      detail::print_with_own_printer<Plain>(out, value);
    }
  } else if constexpr ((std::is_scalar_v<T> && !std::is_enum_v<T>) || WideInteger<Plain>) {
    detail::print_scalar<Plain>(out, value);
  } else if constexpr (std::is_function_v<T>) {
    detail::print_scalar(out, &value);
  } else if constexpr (requires { sizeof(T); }) {
    detail::print_by_shape(out, value);
  } else {
    out.unprintable(type_of<T>());
  }
}

template <class T>
void print_erased(Writer& out, const void* value) {
  detail::print(out, *static_cast<const T*>(value));
}

inline void print_address(Writer& out, const void* value) { out.address(value); }

/// Wraps a reference to `value`, which must outlive the result.
template <class T>
ARGOSY_DETAIL_INLINE Printable printable(const T& value) {
  if constexpr (std::is_function_v<T>) {
    return {reinterpret_cast<const void*>(&value), &print_address};
  } else {
    return {const_cast<const void*>(static_cast<const volatile void*>(detail::address_of(value))), &print_erased<T>};
  }
}

template <class C>
void print_c_string(Writer& out, const void* value) {
  if (value == nullptr) return out.address(nullptr);
  out.quoted(detail::code_units_of(static_cast<const C*>(value)));
}

/// Like printable(), but prints a pointer to characters as text. Use it only if the text is known to be terminated.
template <class T>
ARGOSY_DETAIL_INLINE Printable printable_as_text(const T& value) {
  if constexpr (CharacterPointer<T>) {
    return {value, &print_c_string<std::remove_const_t<std::remove_pointer_t<T>>>};
  } else {
    return detail::printable(value);
  }
}

template <class T>
void print_unquoted(Writer& out, const void* value) {
  const T& text = *static_cast<const T*>(value);
  if constexpr (HasOwnPrinter<T>) {
    detail::print_with_own_printer(out, text);
  } else {
    out.text(detail::to_utf8(detail::code_units_of(text)));
  }
}

/// Like printable_as_text(), but adds no quotes and no escapes.
template <TextOfAnyWidth T>
Printable printable_unquoted(const T& text) {
  return {static_cast<const void*>(detail::address_of(text)), &print_unquoted<T>};
}

}  // namespace argosy::detail
