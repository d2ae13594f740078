// Recognises text of every character type, and reads its code units.
#pragma once

#include <argosy/detail/traits.hpp>

namespace argosy::detail {

/// Text in UTF-8, UTF-16 or UTF-32: `size` code units of `width` bytes each.
struct CodeUnits {
  const void* data;
  std::size_t size;
  std::size_t width;
};

template <class T>
concept CharacterPointer = std::is_pointer_v<T> && Character<std::remove_const_t<std::remove_pointer_t<T>>>;

/// A pointer such as `const char*`. Unlike a `char*`, it rarely points to a buffer that has no terminator.
template <class T>
concept ConstCharacterPointer = CharacterPointer<T> && std::is_const_v<std::remove_pointer_t<T>>;

/// QString, QByteArray or one of their views.
template <class T>
concept QtText = std::is_pointer_v<decltype(std::declval<const T&>().data())> && requires(const T& text) {
  text.size();
  text.isNull();
  text.trimmed();
};

template <class T>
concept TextClass = (StringClass<T> && std::is_pointer_v<decltype(std::declval<const T&>().data())>) || QtText<T>;

template <class T>
concept TextOfAnyWidth = TextClass<T> || CharacterArray<T> || CharacterPointer<T>;

/// At least one operand is a string class, so the comparison has read the other operand as text too. It is then safe to
/// print a `char*` as text.
template <class L, class R>
concept ComparedAsText = (TextClass<L> && TextOfAnyWidth<R>) || (TextClass<R> && TextOfAnyWidth<L>);

/// Returns the code units of a text. A pointer must be null or point to terminated text.
template <TextOfAnyWidth T>
CodeUnits code_units_of(const T& text) {
  if constexpr (std::is_array_v<T>) {
    return {text, detail::text_length(text), sizeof(text[0])};
  } else if constexpr (std::is_pointer_v<T>) {
    if (text == nullptr) return detail::code_units_of("nullptr");
    std::size_t size = 0;
    while (text[size] != 0) ++size;
    return {text, size, sizeof(*text)};
  } else {
    return {text.data(), static_cast<std::size_t>(text.size()), sizeof(*text.data())};
  }
}

/// Converts text to UTF-8. A wide code unit that is no character becomes an escape such as `\u{d800}`.
ARGOSY_DETAIL_API std::string to_utf8(CodeUnits text);

}  // namespace argosy::detail
