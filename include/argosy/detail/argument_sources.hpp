// Turns the values and ranges that a supplier returns into names and payloads.
#pragma once

#include <argosy/detail/box.hpp>
#include <argosy/printer.hpp>

#include <string>

namespace argosy {
template <class T>
struct Named;
class Arguments;
class Files;
}  // namespace argosy

namespace argosy::detail {

struct Access;
struct ArgumentList;

/// Finds one element in the tuple that product() has made a payload.
struct ProductElement {
  const std::type_info* type;
  void* (*find)(void* tuple);
};

/// The largest number of arguments that a class can have. The limit also stops a supplier that returns an endless
/// range.
inline constexpr std::size_t max_arguments = 1'000'000;

template <class T>
inline constexpr bool is_named = false;
template <class T>
inline constexpr bool is_named<Named<T>> = true;

/// The tags of an argument, each followed by a space. A std::vector would make every test file slower to compile.
struct ArgumentTags {
  std::string text;
};

/// Throws an Error if `--argument-tag` could not select `tag`.
ARGOSY_DETAIL_API void add_tag(ArgumentTags& tags, std::string_view tag);

/// The name of an argument, before repeated names are numbered, and its tags.
struct ArgumentName {
  std::string text;
  /// False if the value gives no name that is the same in every run. The argument is then named by its index.
  bool is_usable = false;
  ArgumentTags tags{};
};

ARGOSY_DETAIL_API ArgumentName name_from_text(std::string_view text);
ARGOSY_DETAIL_API ArgumentName name_from_printing(Printable value);

/// The name is part of an id, which must stay the same. So an `operator<<` does not change the name of a type that has
/// one of these shapes, and an fmt formatter does not change the name of a type that has any shape.
template <class T>
concept NamedByShape = HasOwnPrinter<T> && !HasPrinter<T> &&
                       (!HasStreamOperator<T> || Duration<T> || TimePoint<T> || ComplexNumber<T> || ErrorCode<T> ||
                        Bitset<T> || ReferenceWrapper<T>);

template <class T>
void print_erased_by_shape(Writer& out, const void* value) {
  detail::print_by_shape(out, *static_cast<const T*>(value));
}

template <class T>
ArgumentName name_of_value(const T& value) {
  if constexpr (is_named<T>) {
    return {value.name, true, value.tags};
  } else if constexpr (!HasPrinter<T> && (BoundedText<T> || CString<T>)) {
    return name_from_text(detail::text_of(value));
  } else if constexpr (!HasPrinter<T> && PathLike<T>) {
    return name_from_text(value.string());
  } else if constexpr (QtText<T>) {
    return name_from_printing(detail::printable_unquoted(value));
  } else if constexpr (!HasPrinter<T> && ConstCharacterPointer<T>) {
    return name_from_printing(detail::printable_as_text(value));
  } else if constexpr (NamedByShape<T>) {
    return name_from_printing({detail::address_of(value), &print_erased_by_shape<T>});
  } else {
    return name_from_printing(detail::printable(value));
  }
}

/// Returns the name of one element of a range. Files is special: it names each path relative to its directory.
template <class R, class T>
ArgumentName name_of_element(const R& range, const T& element) {
  if constexpr (std::is_same_v<R, Files>) {
    return {range.argument_name(element), true};
  } else {
    return detail::name_of_value(element);
  }
}

/// Returns the value inside a Named, and any other value unchanged.
template <class T>
decltype(auto) payload_of(T&& value) {
  if constexpr (is_named<std::remove_cvref_t<T>>) {
    return (std::forward<T>(value).value);
  } else {
    return std::forward<T>(value);
  }
}

/// A range that gives one argument for each element. Text is one value, and so is an optional, which is a range in
/// C++26.
template <class R>
concept ArgumentRange = Collection<R> && !TextClass<std::remove_cv_t<R>> &&
                        !(Standard<std::remove_cv_t<R>> && Optional<std::remove_cv_t<R>>);

/// Tells a container from a view: making a container const makes its elements const, but making a view const does not.
/// The elements of a view belong to someone else, so they must not be moved from.
template <class R>
concept OwnsElements = std::is_const_v<std::remove_reference_t<decltype(*iteration::first(std::declval<const R&>()))>>;

/// Calls `take(name, element)` for each element. The element is an rvalue if moving from it is safe.
template <class R, class Take>
void for_each_argument(R&& range, const Take& take) {
  using Range = std::remove_reference_t<R>;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) {
    using Reference = decltype(*at);
    std::conditional_t<std::is_reference_v<Reference>, Reference, Element<Range>> element = *at;
    ArgumentName name = detail::name_of_element(range, element);
    if constexpr (!std::is_lvalue_reference_v<Reference> || (!std::is_reference_v<R> && OwnsElements<Range>)) {
      take(name, std::move(element));
    } else {
      take(name, element);
    }
  }
}

/// Keeps the converting constructors from competing with the move constructor of Arguments.
template <class T>
concept ArgumentSource = !std::is_same_v<std::remove_cvref_t<T>, Arguments>;

/// One element of a braced list. The members are mutable because std::initializer_list gives only const access to its
/// elements, and a move-only payload must still be moved out.
struct ListedArgument {
  template <ArgumentSource T>
    requires(!std::is_same_v<std::remove_cvref_t<T>, ListedArgument>)
  ListedArgument(T&& value)
      : name(detail::name_of_value(value)), payload(detail::store(detail::payload_of(std::forward<T>(value)))) {}

  mutable ArgumentName name;
  mutable Box payload;
};

}  // namespace argosy::detail
