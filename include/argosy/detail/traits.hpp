// Recognises kinds of types by their shape, so that no heavy standard header is needed to name them.
#pragma once

#include <argosy/detail/compiler.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace argosy::detail {

template <class...>
inline constexpr bool never = false;

template <class T, class... Choices>
concept OneOf = (std::is_same_v<T, Choices> || ...);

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

/// Text of `char` whose end is known without searching memory for it.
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
// The declared type sees through proxies, such as those of vector<bool>.
template <class Iterator>
  requires requires { typename Iterator::value_type; }
struct IteratorValue<Iterator> {
  using type = typename Iterator::value_type;
};

template <class R>
using Element = typename IteratorValue<decltype(iteration::first(std::declval<R&>()))>::type;

/// A range of other things: not text, and not a range of itself, as a path or a JSON value is.
template <class R>
concept Collection = Iterable<R> && !StringClass<std::remove_cv_t<R>> && !CharacterArray<R> &&
                     !std::is_same_v<Element<R>, std::remove_cv_t<R>>;

template <class T>
concept SetLike =
    Collection<const T> && requires(const T& set, const typename T::key_type& key) { set.find(key) != set.end(); };

template <class T>
concept MapLike = SetLike<T> && requires { typename T::mapped_type; };

/// What is kept of a value that is handed over: a copy, and of a C string its text.
template <class T>
using Stored = std::conditional_t<CString<std::decay_t<T>>, std::string, std::decay_t<T>>;

/// The characters of an array up to its first NUL, or all of them.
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

/// Any integer, so that a negative one is reported instead of wrapping around.
struct Count {
  template <class T>
    requires std::is_integral_v<T>
  constexpr Count(T number) : value(static_cast<long long>(number)) {}

  long long value;
};

/// Naming a static node in a static_assert makes a template instantiate it.
constexpr bool keep(const void* /*node*/) { return true; }

/// std::addressof, without <memory>.
template <class T>
ARGOSY_DETAIL_INLINE constexpr T* address_of(T& value) {
  return __builtin_addressof(value);
}

}  // namespace argosy::detail
