// Recognises the types that Argosy can print without help from the user. The concepts look at members and not at names,
// so that this header does not need to include <optional>, <variant>, <chrono> and the others.
#pragma once

#include <argosy/detail/traits.hpp>

#include <iosfwd>

namespace argosy {
template <class T>
struct Printer;
}

namespace argosy::detail {

template <class T>
concept HasPrinter = requires(const T& value) { Printer<T>::print(value); };

/// <argosy/fmt.hpp> specialises this template for the types that have an fmt formatter.
template <class T>
struct FormatterPrinter {};

template <class T>
concept HasFormatter = requires { &FormatterPrinter<T>::print; };

#ifdef __SIZEOF_INT128__
__extension__ using Int128 = __int128;
__extension__ using UnsignedInt128 = unsigned __int128;
template <class T>
concept WideInteger = OneOf<T, Int128, UnsignedInt128>;
#else
template <class T>
concept WideInteger = false;
#endif

template <class T>
concept SmartPointer = std::is_pointer_v<decltype(std::declval<const T&>().get())> && requires(T& pointer) {
  typename T::element_type;
  pointer.reset();
};

template <class T>
concept ReferenceWrapper = std::is_same_v<decltype(std::declval<const T&>().get()), typename T::type&>;

template <class T>
concept Atomic = requires(const T& atomic) {
  atomic.load();
  atomic.is_lock_free();
};

template <class T>
concept TimePoint = Duration<decltype(std::declval<const T&>().time_since_epoch())>;

template <class T>
concept CalendarTime = TimePoint<T> && requires { T::clock::from_time_t(0); };

template <class T>
concept Date = requires(const T& date) {
  static_cast<int>(date.year());
  static_cast<unsigned>(date.month());
  static_cast<unsigned>(date.day());
  date.ok();
};

template <class T>
concept Complex = requires(const T& number) {
  typename T::value_type;
  number.real();
  number.imag();
};

/// The proxy for one element of a std::vector<bool> or a std::bitset.
template <class T>
concept BitReference = std::is_convertible_v<T, bool> && requires(T& bit) { bit.flip(); };

/// A view that caches its start, such as a filter view. It cannot be iterated while it is const, but a copy of it can.
template <class T>
concept MutableView = !Iterable<const T> && Iterable<T> && std::is_copy_constructible_v<T> && requires(T& view) {
  view.base();
  requires std::is_copy_constructible_v<decltype(iteration::first(view))>;
};

template <class T>
concept ErrorCode = requires(const T& code) {
  code.category().name();
  code.value();
  code.message();
};

template <class T>
concept Ordering = std::is_class_v<T> && requires(const T& order) {
  order == T::less;
  order == T::equivalent;
  order == T::greater;
};

template <class T>
concept Bitset = requires(const T& bits) {
  bits.to_ullong();
  bits.to_string();
};

template <class T>
concept Optional = requires(const T& optional) {
  optional.has_value();
  *optional;
};

template <class T>
concept Variant = requires(const T& variant) { variant.valueless_by_exception(); };

template <class T>
concept TupleLike = requires { std::tuple_size<T>::value; } &&
                    (std::tuple_size<T>::value == 0 || requires(const T& tuple) { get<0>(tuple); });

template <class T>
concept ExceptionLike = CString<decltype(std::declval<const T&>().what())>;

namespace streaming {

// This operator hides every `operator<<` of the enclosing namespaces. Only argument-dependent lookup then finds an
// operator, so the result does not depend on what each file happened to declare before this header.
struct Unrelated {};
void operator<<(Unrelated, Unrelated) = delete;

/// Converts to std::ostream&. An operator that is a template over the type of the stream does not accept it.
struct Reference {
  std::ostream* stream;
  operator std::ostream&() const { return *stream; }
};

template <class Stream, class T>
concept Accepts = requires(Stream& stream, const T& value) { operator<<(stream, value); };

template <class Stream, class>
concept Complete = requires { sizeof(Stream); };

/// The type has a usable `operator<<`. If <ostream> was not included, an operator that is a template could be selected
/// but would fail to compile, so only operators that are not templates count then.
template <class T>
concept Streamable =
    (Complete<std::ostream, T> && Accepts<std::ostream, T>) || (Accepts<Reference, T> && !Accepts<Unrelated, T>);

template <class T>
void write(std::ostream& stream, const T& value) {
  if constexpr (Complete<std::ostream, T> && Accepts<std::ostream, T>) {
    operator<<(stream, value);
  } else {
    const Reference reference{address_of(stream)};
    operator<<(reference, value);
  }
}

}  // namespace streaming
}  // namespace argosy::detail
