// Chooses how to print a value of any type. `print` tries an argosy::Printer first, then scalars and strings, then the
// standard types in print_compound, then `operator<<`, and finally the general shapes in print_by_shape.
#pragma once

#include <argosy/detail/print_traits.hpp>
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
    print_integer(out, value);
  } else if constexpr (OneOf<T, float, double>) {
    out.floating(value);
  } else if constexpr (std::is_floating_point_v<T>) {
    out.floating(static_cast<long double>(value));
  } else if constexpr (std::is_null_pointer_v<T>) {
    out.address(nullptr);
  } else if constexpr (std::is_pointer_v<T>) {
    // A char* is printed as an address too, because nothing guarantees that it points to terminated text.
    out.address(reinterpret_cast<const volatile void*>(value));
  } else if (value == nullptr) {
    out.address(nullptr);
  } else {
    out.unprintable(typeid(T));
  }
}

template <class T>
void print_collection(Writer& out, T& collection) {
  out.nested(SetLike<T> ? "{" : "[", SetLike<T> ? "}" : "]", [&] {
    std::size_t count = 0;
    for (auto at = iteration::first(collection); at != iteration::last(collection) && !out.full(); ++at) {
      if (count > 0) out.text(", ");
      if (count++ == Writer::max_elements) return out.text("...");
      if constexpr (MapLike<T>) {
        detail::print(out, (*at).first);
        out.text(": ");
        detail::print(out, (*at).second);
      } else {
        detail::print<Element<T>>(out, *at);
      }
    }
  });
}

template <class T, std::size_t... Index>
void print_tuple(Writer& out, const T& tuple, std::index_sequence<Index...> /*indexes*/) {
  out.nested("(", ")", [&] { ((out.text(Index == 0 ? "" : ", "), detail::print(out, get<Index>(tuple))), ...); });
}

/// Prints a type by showing what it contains. This comes last, so that a type's own `operator<<` takes precedence.
template <class T>
void print_by_shape(Writer& out, const T& value) {
  if constexpr (Optional<T>) {
    if (value.has_value()) return out.nested("optional(", ")", [&] { detail::print(out, *value); });
    if constexpr (requires { value.error(); }) {
      out.nested("error(", ")", [&] { detail::print(out, value.error()); });
    } else {
      out.text("nullopt");
    }
  } else if constexpr (Variant<T>) {
    if (value.valueless_by_exception()) return out.text("valueless");
    visit(
        [&]<class Held>(const Held& held) {
          out.type(typeid(Held));
          if constexpr (!std::is_empty_v<Held>) out.nested("(", ")", [&] { detail::print(out, held); });
        },
        value);
  } else if constexpr (Collection<const T>) {
    print_collection(out, value);
  } else if constexpr (MutableView<T>) {
    T copy = value;
    print_collection(out, copy);
  } else if constexpr (BitReference<T>) {
    print_scalar<bool>(out, value);
  } else if constexpr (Date<T>) {
    out.date(static_cast<int>(value.year()), static_cast<unsigned>(value.month()), static_cast<unsigned>(value.day()));
  } else if constexpr (std::is_same_v<T, std::type_info>) {
    out.type(value);
  } else if constexpr (TupleLike<T>) {
    print_tuple(out, value, std::make_index_sequence<std::tuple_size<T>::value>{});
  } else if constexpr (HasFormatter<T>) {
    FormatterPrinter<T>::print(out, value);
  } else if constexpr (std::is_enum_v<T>) {
    out.type(typeid(T));
    out.nested("(", ")", [&] { print_integer(out, static_cast<std::underlying_type_t<T>>(value)); });
  } else if constexpr (ExceptionLike<T>) {
    out.type(typeid(value));
    out.nested("(", ")", [&] { detail::print(out, text_of(value.what())); });
  } else if constexpr (Atomic<T>) {
    detail::print(out, value.load());
  } else {
    out.unprintable(typeid(T));
  }
}

/// Prints the standard types for which `operator<<` is missing, needs <ostream> or shows too little. Other types go to
/// their `operator<<` if they have one.
template <class T>
void print_compound(Writer& out, const T& value) {
  if constexpr (PathLike<T>) {
    detail::print(out, value.native());
  } else if constexpr (SmartPointer<T>) {
    print_scalar(out, value.get());
    // A pointer to a single byte is not followed, because it may point to a buffer that is not initialised yet.
    if constexpr (requires { requires(sizeof(*value) > 1); }) {
      if (value.get() != nullptr) out.nested(" -> ", "", [&] { detail::print(out, *value); });
    }
  } else if constexpr (ReferenceWrapper<T>) {
    detail::print(out, value.get());
  } else if constexpr (Duration<T>) {
    detail::print(out, value.count());
    out.duration_unit(T::period::num, T::period::den);
  } else if constexpr (Complex<T>) {
    out.nested("(", ")", [&] { detail::print(out, value.real()), out.text(", "), detail::print(out, value.imag()); });
  } else if constexpr (CalendarTime<T>) {
    out.utc_time(static_cast<long double>(value.time_since_epoch().count()), T::period::num, T::period::den);
  } else if constexpr (TimePoint<T>) {
    detail::print(out, value.time_since_epoch());
    out.text(" since the epoch");
  } else if constexpr (ErrorCode<T>) {
    out.text(value.category().name());
    out.text(":");
    detail::print(out, value.value());
    out.nested(" (", ")", [&] { out.text(value.message()); });
  } else if constexpr (Ordering<T>) {
    out.text(value == T::less         ? "less"
             : value == T::greater    ? "greater"
             : value == T::equivalent ? "equal"
                                      : "unordered");
  } else if constexpr (Bitset<T>) {
    out.text(value.to_string());
  } else if constexpr (!std::is_array_v<T> && streaming::Streamable<T>) {
    out.streamed([&](std::ostream& stream) { streaming::write(stream, value); });
  } else {
    print_by_shape(out, value);
  }
}

template <class T>
void print(Writer& out, const T& value) {
  using Plain = std::remove_cv_t<T>;
  if constexpr (HasPrinter<Plain>) {
    out.text(Printer<Plain>::print(value));
  } else if constexpr ((std::is_scalar_v<T> && !std::is_enum_v<T>) || WideInteger<Plain>) {
    print_scalar<Plain>(out, value);
  } else if constexpr (CharacterArray<T>) {
    out.quoted(value, text_length(value), sizeof(value[0]));
  } else if constexpr (StringClass<T>) {
    out.quoted(value.data(), value.size(), sizeof(*value.data()));
  } else if constexpr (std::is_volatile_v<T> && std::is_enum_v<T>) {
    detail::print<Plain>(out, Plain{value});
  } else {
    print_compound(out, value);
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
    return {const_cast<const void*>(static_cast<const volatile void*>(address_of(value))), &print_erased<T>};
  }
}

inline void print_c_string(Writer& out, const void* value) {
  if (value == nullptr) return out.address(nullptr);
  detail::print(out, std::string_view(static_cast<const char*>(value)));
}

/// Like printable(), but prints a C string as text. Use it only if the string is known to be terminated.
template <class T>
ARGOSY_DETAIL_INLINE Printable printable_as_text(const T& value) {
  if constexpr (CString<T>) {
    return {value, &print_c_string};
  } else {
    return printable(value);
  }
}

}  // namespace argosy::detail
