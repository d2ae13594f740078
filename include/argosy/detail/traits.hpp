// Concepts and helpers that the other headers share. The concepts recognise types by their members, so that no standard
// header that is slow to compile is needed to name them.
#pragma once

#include <argosy/detail/require_exceptions.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace argosy::detail {

/// False for every type. A static_assert on it fails only if its template is instantiated.
template <class...>
inline constexpr bool always_false = false;

// The cast keeps C++26 from treating the fold as a list of constraints. Clang would otherwise reject the whole
// enclosing expression if T is a member type that does not exist.
template <class T, class... Choices>
concept OneOf = static_cast<bool>((std::is_same_v<T, Choices> || ...));

template <class T>
concept Character = OneOf<T, char, wchar_t, char8_t, char16_t, char32_t>;

template <class T>
concept CharacterArray = std::is_bounded_array_v<T> && Character<std::remove_const_t<std::remove_extent_t<T>>>;

template <class T>
concept CString = OneOf<T, char*, const char*>;

template <class T>
concept StringClass = Character<typename T::traits_type::char_type> && requires(const T& text) {
  text.data();
  text.size();
};

/// Text of `char` with a known upper bound on its length, so that reading it is safe even without a terminator.
template <class T>
concept BoundedText = (std::is_bounded_array_v<T> && OneOf<std::remove_extent_t<T>, char, const char>) ||
                      (StringClass<T> && std::is_same_v<typename T::value_type, char>);

template <class T>
concept Duration = requires(const T& duration) {
  T::period::num;
  T::period::den;
  duration.count();
};

template <class T>
concept PathLike = requires(const T& path) {
  path.native();
  path.lexically_normal();
};

namespace iteration {
using std::begin;
using std::end;

template <class R>
auto first(R& range) -> decltype(begin(range)) {
  return begin(range);
}
template <class R>
auto last(R& range) -> decltype(end(range)) {
  return end(range);
}
}  // namespace iteration

template <class R>
concept Iterable = requires(R& range) {
  iteration::first(range) != iteration::last(range);
  *iteration::first(range);
};

template <class Iterator>
struct IteratorValue {
  using type = std::remove_cvref_t<decltype(*std::declval<Iterator&>())>;
};
// The value_type is preferred, because dereferencing may give a proxy, as it does for std::vector<bool>.
template <class Iterator>
  requires requires { typename Iterator::value_type; }
struct IteratorValue<Iterator> {
  using type = typename Iterator::value_type;
};

template <class R>
using Element = typename IteratorValue<decltype(iteration::first(std::declval<R&>()))>::type;

/// A range of elements. Text does not count, and neither does a range of its own type, such as a path or a JSON value.
template <class R>
concept Collection = Iterable<R> && !StringClass<std::remove_cv_t<R>> && !CharacterArray<R> &&
                     !std::is_same_v<Element<R>, std::remove_cv_t<R>>;

template <class T>
concept SetLike =
    Collection<const T> && requires(const T& set, const typename T::key_type& key) { set.find(key) != set.end(); };

template <class T>
concept MapLike = SetLike<T> && requires { typename T::mapped_type; };

/// The type in which Argosy stores a value from the user: the value's own type, or std::string for a C string.
template <class T>
using Stored = std::conditional_t<CString<std::decay_t<T>>, std::string, std::decay_t<T>>;

/// Returns the number of characters before the first NUL, or N if the array has no NUL.
template <Character C, std::size_t N>
constexpr std::size_t text_length(const C (&text)[N]) {
  std::size_t length = 0;
  while (length < N && text[length] != C{}) ++length;
  return length;
}

template <class T>
  requires BoundedText<T> || CString<T>
std::string_view text_of(const T& text) {
  if constexpr (std::is_array_v<T>) {
    return {text, text_length(text)};
  } else if constexpr (CString<T>) {
    return text == nullptr ? "nullptr" : text;
  } else {
    return {text.data(), text.size()};
  }
}

template <Duration D>
double seconds_in(const D& duration) {
  return static_cast<double>(duration.count()) * static_cast<double>(D::period::num) /
         static_cast<double>(D::period::den);
}

/// A parameter that accepts any integer type and keeps its sign, so that a negative count can be reported as an error
/// instead of wrapping around.
struct Count {
  template <class T>
    requires std::is_integral_v<T>
  constexpr Count(T number) : value(static_cast<long long>(number)) {}

  long long value;
};

/// Does nothing. Passing the address of a static member to it in a static_assert makes the compiler instantiate that
/// member of a class template: see registration.hpp.
constexpr bool force_instantiation(const void* /*member*/) { return true; }

/// The same as std::addressof, whose header <memory> is slow to compile.
template <class T>
ARGOSY_DETAIL_INLINE constexpr T* address_of(T& value) {
  return __builtin_addressof(value);
}

}  // namespace argosy::detail
