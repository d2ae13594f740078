/// @file
/// The list of arguments that an `ARGUMENT_SUPPLIER` returns.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/argument_sources.hpp>

#include <initializer_list>
#include <string>
#include <utility>

namespace argosy {

/// @addtogroup arguments
/// @{

/// A value together with the name that it has as an argument. Make one with named().
///
/// The payload of the argument is the value alone, so a test takes a `T` and not a `Named<T>`.
template <class T>
struct Named {
  /// The name of the argument in ids and reports.
  std::string name;
  /// The payload of the argument.
  T value;
  /// @cond
  detail::ArgumentTags tags{};
  /// @endcond

  /// Adds a tag, which `.needs()` and `--argument-tag` can ask for. The tag of a row becomes a tag of its test.
  /// @code
  /// ARGUMENT_SUPPLIER() { return {argosy::named("pg-16", 16).tag("json").tag("slow"), argosy::named("pg-9", 9)}; }
  /// @endcode
  /// @throws Error if `text` is empty, or contains white space or any of `& | ! ( )`.
  Named& tag(std::string_view text) & {
    detail::add_tag(tags, text);
    return *this;
  }

  /// The same for a temporary, which is moved into the result.
  [[nodiscard]] Named tag(std::string_view text) && { return std::move(tag(text)); }

  /// @cond
  // These make a structured binding, `auto [name, value]`, leave out the tags.
  template <std::size_t Index>
  [[nodiscard]] auto& get() & {
    return part<Index>(*this);
  }
  template <std::size_t Index>
  [[nodiscard]] const auto& get() const& {
    return part<Index>(*this);
  }
  template <std::size_t Index>
  [[nodiscard]] auto&& get() && {
    return std::move(part<Index>(*this));
  }

 private:
  template <std::size_t Index, class Self>
  static auto& part(Self& self) {
    if constexpr (Index == 0) {
      return self.name;
    } else {
      return self.value;
    }
  }
  /// @endcond
};

/// Gives a name to an argument.
/// @code
/// ARGUMENT_SUPPLIER() { return {argosy::named("memory", Backend{":memory:"}), argosy::named("disk", Backend{"a.db"})};
/// }
/// @endcode
/// @param name The name of the argument in ids and reports.
/// @param value The payload, which is copied or moved. A C string is stored as a `std::string`.
template <class T>
[[nodiscard]] Named<detail::Stored<T>> named(std::string name, T&& value) {
  return {std::move(name), std::forward<T>(value)};
}

/// The arguments of a test class, in order. Every test of the class runs once for each of them.
/// @code
/// ARGUMENT_SUPPLIER() { return {1, 2, 3}; }                             // a braced list
/// ARGUMENT_SUPPLIER() { return std::vector<std::string>{"a", "b"}; }    // any range
/// @endcode
/// The list owns the payloads, which may be move-only and may have different types. An argument that was not given a
/// name with named() is named by printing its payload, cut at 100 bytes. If the payload has no printer, or would print
/// as an address, the name is the index of the argument. Repeated names get the suffixes ` (2)`, ` (3)` and so on.
///
/// A class can have at most 1,000,000 arguments: adding more throws an Error. The list is not thread-safe.
class ARGOSY_DETAIL_API Arguments {
 public:
  /// Makes an empty list. Fill it with add().
  Arguments() = default;

  /// Makes one argument from each element of a braced list, such as `{1, 2, 3}` or `{named("wal", backend)}`. A string
  /// literal is stored as a `std::string`.
  Arguments(std::initializer_list<detail::ListedArgument> values);

  /// Makes one argument from each element of a range, or a single argument if `source` is not a range.
  ///
  /// A string or a path counts as a single value. The elements of a temporary container are moved. The elements of a
  /// view, or of a container that is passed as an lvalue, are copied.
  template <detail::ArgumentSource T>
  Arguments(T&& source) : Arguments() {
    if constexpr (detail::ArgumentRange<std::remove_reference_t<T>>) {
      if constexpr (requires { reserve(source.size()); }) reserve(static_cast<std::size_t>(source.size()));
      detail::for_each_argument(std::forward<T>(source), [this]<class E>(detail::ArgumentName& name, E&& element) {
        append(name, detail::store(detail::payload_of(std::forward<E>(element))));
      });
    } else {
      add(std::forward<T>(source));
    }
  }

  /// Takes over the arguments of `other`, which becomes empty.
  Arguments(Arguments&& other) noexcept : list_(other.list_) { other.list_ = nullptr; }
  /// Destroys the current arguments and takes over those of `other`, which becomes empty.
  Arguments& operator=(Arguments&& other) noexcept;
  Arguments(const Arguments&) = delete;
  Arguments& operator=(const Arguments&) = delete;
  ~Arguments();

  /// Appends `value` as one argument, even if it is a range.
  template <class T>
  void add(T&& value) {
    detail::ArgumentName name = detail::name_of_value(value);
    append(name, detail::store(detail::payload_of(std::forward<T>(value))));
  }

  /// Returns the number of arguments.
  [[nodiscard]] std::size_t size() const;

 private:
  friend struct detail::Access;

  void reserve(std::size_t count);
  void append(detail::ArgumentName& name, detail::Box payload);

  detail::ArgumentList* list_ = nullptr;
};

/// @}

}  // namespace argosy

/// @cond
template <class T>
struct std::tuple_size<argosy::Named<T>> : std::integral_constant<std::size_t, 2> {};

template <std::size_t Index, class T>
struct std::tuple_element<Index, argosy::Named<T>> {
  using type = std::conditional_t<Index == 0, std::string, T>;
};
/// @endcond

#include <argosy/detail/end_header.hpp>
