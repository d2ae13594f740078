// What an ARGUMENT_SUPPLIER returns.
#pragma once

#include <argosy/detail/box.hpp>
#include <argosy/printer.hpp>

#include <initializer_list>
#include <string>

namespace argosy {

/// A value with the name that it has in ids. The payload of such an argument is the value alone.
template <class T>
struct Named {
  std::string name;
  T value;
};

/// Gives an argument its name. A string literal becomes a std::string.
template <class T>
[[nodiscard]] Named<detail::Stored<T>> named(std::string name, T&& value) {
  return {static_cast<std::string&&>(name), static_cast<T&&>(value)};
}

class Arguments;
class Files;

namespace detail {

struct Access;
struct ArgumentList;

/// The most that a class can have. One more is an Error, which also stops an endless range.
inline constexpr std::size_t max_arguments = 1'000'000;

template <class T>
inline constexpr bool is_named = false;
template <class T>
inline constexpr bool is_named<Named<T>> = true;

struct Label {
  std::string text;
  /// Where false, the argument goes by its index.
  bool known = false;
};

ARGOSY_DETAIL_API Label label_from_text(std::string_view text);
ARGOSY_DETAIL_API Label label_from_printing(Printable value);

template <class T>
Label label_of(const T& value) {
  if constexpr (is_named<T>) {
    return {value.name, true};
  } else if constexpr (!HasPrinter<T> && (BoundedText<T> || CString<T>)) {
    return label_from_text(text_of(value));
  } else if constexpr (!HasPrinter<T> && PathLike<T>) {
    return label_from_text(value.string());
  } else {
    return label_from_printing(printable(value));
  }
}

/// Files names its elements itself.
template <class R, class T>
Label label_in(const R& range, const T& element) {
  if constexpr (std::is_same_v<R, Files>) {
    return {range.argument_name(element), true};
  } else {
    return label_of(element);
  }
}

template <class T>
decltype(auto) payload_of(T&& value) {
  if constexpr (is_named<std::remove_cvref_t<T>>) {
    return (static_cast<T&&>(value).value);
  } else {
    return static_cast<T&&>(value);
  }
}

/// Constness reaches a container's elements but not a view's, whose elements are not ours to move from.
template <class R>
concept OwnsElements = std::is_const_v<std::remove_reference_t<decltype(*iteration::first(std::declval<const R&>()))>>;

/// Calls `take(label, element)` for each element, as an rvalue where the range may be moved from.
template <class R, class Take>
void take_each(R&& range, const Take& take) {
  using Range = std::remove_reference_t<R>;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) {
    using Reference = decltype(*at);
    std::conditional_t<std::is_reference_v<Reference>, Reference, Element<Range>> element = *at;
    Label label = label_in(range, element);
    if constexpr (!std::is_lvalue_reference_v<Reference> || (!std::is_reference_v<R> && OwnsElements<Range>)) {
      take(label, static_cast<std::remove_reference_t<decltype(element)>&&>(element));
    } else {
      take(label, element);
    }
  }
}

template <class T>
concept ArgumentSource = !std::is_same_v<std::remove_cvref_t<T>, Arguments>;

/// One element of a braced list. Its members are mutable because such a list only hands out const elements.
struct ListedArgument {
  template <ArgumentSource T>
    requires(!std::is_same_v<std::remove_cvref_t<T>, ListedArgument>)
  ListedArgument(T&& value) : label(label_of(value)), payload(store(payload_of(static_cast<T&&>(value)))) {}

  mutable Label label;
  mutable Box payload;
};

}  // namespace detail

/// The arguments of a class, in order. They own their payloads, which may be move-only and of different types.
/// An unnamed one is named by printing it, else by its index. Equal names get " (2)", " (3)" and so on.
class ARGOSY_DETAIL_API Arguments {
 public:
  Arguments() = default;

  /// One argument for each element: `{1, 2, 3}`, `{"a", "b"}`, `{named("wal", backend)}`.
  Arguments(std::initializer_list<detail::ListedArgument> values);

  /// One argument for each element of a range, or else one for the value. A string or a path is one value.
  template <detail::ArgumentSource T>
  Arguments(T&& source) : Arguments() {
    if constexpr (detail::Collection<std::remove_reference_t<T>>) {
      if constexpr (requires { reserve(source.size()); }) reserve(static_cast<std::size_t>(source.size()));
      detail::take_each(static_cast<T&&>(source), [this]<class E>(detail::Label& label, E&& element) {
        append(label, detail::store(detail::payload_of(static_cast<E&&>(element))));
      });
    } else {
      add(static_cast<T&&>(source));
    }
  }

  Arguments(Arguments&& other) noexcept : list_(other.list_) { other.list_ = nullptr; }
  Arguments& operator=(Arguments&& other) noexcept;
  Arguments(const Arguments&) = delete;
  Arguments& operator=(const Arguments&) = delete;
  ~Arguments();

  /// Appends one argument, also where the value is a range.
  template <class T>
  void add(T&& value) {
    detail::Label label = detail::label_of(value);
    append(label, detail::store(detail::payload_of(static_cast<T&&>(value))));
  }

  /// How many arguments there are.
  [[nodiscard]] std::size_t size() const;

 private:
  friend struct detail::Access;

  void reserve(std::size_t count);
  void append(detail::Label& label, detail::Box payload);

  detail::ArgumentList* list_ = nullptr;
};

}  // namespace argosy
