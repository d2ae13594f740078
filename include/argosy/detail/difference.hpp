// Finds where two unequal values differ, for the message of a failed `==`.
//
// The check has shown only that `==` compiles for the two operands. If that is the operator of the standard library, it
// has compared the elements, so their `==` compiles too. Any other `==` may ignore the elements, and theirs may be
// declared without compiling, as it is for a std::pair of a type that has none. The template parameter UsesEqual tells
// the two cases apart. If it is false, elements count as different if they print differently.
#pragma once

#include <argosy/detail/operations.hpp>
#include <argosy/printer.hpp>

namespace argosy::detail {

/// Builds the lines that follow the operands of a failed check. To keep the text within one screen, it shows only a few
/// differing keys and counts the others.
class ARGOSY_DETAIL_API Explanation {
 public:
  enum class Key : unsigned char { only_left, only_right, changed };

  void texts(CodeUnits left, CodeUnits right);
  void sizes(std::size_t left, std::size_t right);
  /// Reports the first index at which two ranges differ. An element is null if its range has already ended.
  void element(std::size_t index, const Printable* left, const Printable* right);

  /// Reports a key in which two sets or maps differ. `left` and `right` are the mapped values, or null if there are
  /// none.
  void key(Key kind, Printable name, const Printable* left, const Printable* right);
  void member(std::size_t index, Printable left, Printable right);
  void not_a_number();
  /// Reports that `value` was converted to `converted` for a comparison between two different types.
  void compared_as(Printable value, Printable converted);
  void compared_addresses();
  void note_unequal() { unequal_ = true; }
  [[nodiscard]] bool operands_are_unequal() const { return unequal_; }
  void ascend() { --depth_; }

  /// Enters a nested value, and returns false if it is too deep to be worth explaining. Call ascend() afterwards in
  /// either case.
  [[nodiscard]] bool descend();

  [[nodiscard]] std::string take();

 private:
  std::string text_;
  std::size_t keys_[3] = {};
  int depth_ = 0;
  bool unequal_ = false;
};

/// Returns whether two values give the same text, even beyond the usual limit on its size.
ARGOSY_DETAIL_API bool print_alike(Printable left, Printable right);
/// Returns whether a value is too long to be printed in full.
ARGOSY_DETAIL_API bool is_cut_off(Printable value);

template <class L, class R>
concept Equatable = Comparable<Equal, L, R>;

/// Converts to a T, from which no template can deduce its parameters.
template <class T>
struct ConvertsTo {
  operator const T&() const;
};

/// Both types are standard types, and the user has declared no `==` for them.
template <class L, class R>
concept StandardEquality =
    Standard<L> && Standard<R> && !requires(const R& right) { operator==(ConvertsTo<L>(), {right}); };

/// A set or map with unique keys, in which looking up a key finds the one entry to compare with.
template <class T>
concept UniqueKeys = SetLike<T> && (MapOfPairs<T> || !MapLike<T>) && requires(T& set, typename T::value_type entry) {
  set.insert(static_cast<typename T::value_type&&>(entry)).second;
};

/// A range whose elements are in a meaningful order, and whose end can be reached. A range whose end has a different
/// type from its iterator may be endless.
template <class T>
concept FiniteSequence = Listable<const T> && (!SetLike<T> || requires { typename T::key_compare; }) &&
                         std::is_same_v<IteratorOf<const T>, decltype(iteration::last(std::declval<const T&>()))>;

template <bool UsesEqual, class L, class R>
void explain_inequality(Explanation& out, const L& left, const R& right);

template <bool UsesEqual, class L, class R>
bool parts_differ(const L& left, const R& right) {
  if constexpr (requires {
                  requires(UsesEqual || (std::is_arithmetic_v<L> && std::is_arithmetic_v<R>)) && Equatable<L, R>;
                }) {
    return !Equal::holds(left, right);
  } else {
    return !detail::print_alike(detail::printable(left), detail::printable(right));
  }
}

template <bool UsesEqual, class L, class R>
void explain_inside(Explanation& out, const L& left, const R& right) {
  if (out.descend()) detail::explain_inequality<UsesEqual>(out, left, right);
  out.ascend();
}

template <bool UsesEqual, class L, class R, std::size_t... Index>
void explain_members(Explanation& out, const L& left, const R& right, std::index_sequence<Index...> /*indexes*/) {
  [[maybe_unused]] const auto differs = [&](std::size_t position, const auto& a, const auto& b) {
    if (!detail::parts_differ<UsesEqual>(a, b)) return false;
    out.member(position, detail::printable(a), detail::printable(b));
    detail::explain_inside<UsesEqual>(out, a, b);
    return true;
  };
  static_cast<void>((differs(Index, get<Index>(left), get<Index>(right)) || ...));
}

template <class T>
void explain_missing_keys(Explanation& out, Explanation::Key kind, const T& from, const T& other) {
  for (const auto& entry : from) {
    if constexpr (MapLike<T>) {
      if (other.find(entry.first) != other.end()) continue;
      const Printable value = detail::printable(entry.second);
      out.key(kind, detail::printable(entry.first), &value, nullptr);
    } else {
      if (other.find(entry) != other.end()) continue;
      out.key(kind, detail::printable(entry), nullptr, nullptr);
    }
  }
}

template <bool UsesEqual, class T>
void explain_keys(Explanation& out, const T& left, const T& right) {
  out.sizes(detail::size_of(left), detail::size_of(right));
  detail::explain_missing_keys(out, Explanation::Key::only_left, left, right);
  detail::explain_missing_keys(out, Explanation::Key::only_right, right, left);
  if constexpr (MapLike<T>) {
    bool first = true;
    for (const auto& entry : left) {
      const auto found = right.find(entry.first);
      if (!(found != right.end())) continue;
      const auto& other = *found;
      if (!detail::parts_differ<UsesEqual>(entry.second, other.second)) continue;
      const Printable values[] = {detail::printable(entry.second), detail::printable(other.second)};
      out.key(Explanation::Key::changed, detail::printable(entry.first), &values[0], &values[1]);
      if (std::exchange(first, false)) detail::explain_inside<UsesEqual>(out, entry.second, other.second);
    }
  }
}

template <bool UsesEqual, class L, class R>
void explain_elements(Explanation& out, const L& left, const R& right) {
  out.sizes(detail::size_of(left), detail::size_of(right));
  auto left_at = iteration::first(left);
  auto right_at = iteration::first(right);
  std::size_t position = 0;
  for (; left_at != iteration::last(left) && right_at != iteration::last(right); ++position) {
    const ShownElement<const L>& left_element = *left_at;
    const ShownElement<const R>& right_element = *right_at;
    if (detail::parts_differ<UsesEqual>(left_element, right_element)) {
      const Printable elements[] = {detail::printable(left_element), detail::printable(right_element)};
      out.element(position, &elements[0], &elements[1]);
      return detail::explain_inside<UsesEqual>(out, left_element, right_element);
    }
    ++left_at;
    ++right_at;
  }
  if (left_at != iteration::last(left)) {
    const ShownElement<const L>& extra = *left_at;
    const Printable shown = detail::printable(extra);
    out.element(position, &shown, nullptr);
  } else if (right_at != iteration::last(right)) {
    const ShownElement<const R>& extra = *right_at;
    const Printable shown = detail::printable(extra);
    out.element(position, nullptr, &shown);
  }
}

template <class T>
ARGOSY_DETAIL_INLINE bool is_nan(const T& value) {
  if constexpr (std::is_floating_point_v<T>) return __builtin_isnan(value);
  return false;
}

/// Shows the converted value if the usual printed form hides it, as when a char is compared with an int.
template <class T, class Other>
ARGOSY_DETAIL_INLINE void explain_conversion(Explanation& out, const T& value) {
  if constexpr (Character<T> && std::is_integral_v<Other> && !Character<Other>) {
    out.compared_as(detail::printable(value), detail::printable(static_cast<long long>(value)));
  } else if constexpr (std::is_same_v<T, float> && std::is_same_v<Other, double>) {
    out.compared_as(detail::printable(value), detail::printable(static_cast<double>(value)));
  }
}

/// Returns whether an explanation may look inside a value. A type's own printer decides what is shown of the type,
/// unless it merely writes the characters of a string, or its text is cut off.
template <class T>
ARGOSY_DETAIL_INLINE bool may_look_inside([[maybe_unused]] const T& value) {
  if constexpr (!HasOwnPrinter<T>) {
    return true;
  } else if constexpr (TextClass<T>) {
    const std::string text = detail::to_utf8(detail::code_units_of(value));
    return detail::print_alike(detail::printable(value), detail::printable(text));
  } else {
    return detail::is_cut_off(detail::printable(value));
  }
}

template <bool UsesEqual, class L, class R>
void explain_by_shape(Explanation& out, const L& left, const R& right) {
  if constexpr (ComparedAsText<L, R>) {
    out.texts(detail::code_units_of(left), detail::code_units_of(right));
  } else if constexpr (OptionalValue<L> && OptionalValue<R>) {
    if (left.has_value() && right.has_value()) detail::explain_inequality<UsesEqual>(out, *left, *right);
  } else if constexpr (OptionalValue<L>) {
    if (left.has_value()) detail::explain_inequality<UsesEqual>(out, *left, right);
  } else if constexpr (std::is_same_v<L, R> && UniqueKeys<L> && Listable<const L>) {
    detail::explain_keys<UsesEqual>(out, left, right);
  } else if constexpr (FiniteSequence<L> && FiniteSequence<R>) {
    detail::explain_elements<UsesEqual>(out, left, right);
  } else if constexpr (TupleLike<L> && TupleLike<R>) {
    if constexpr (std::tuple_size<L>::value == std::tuple_size<R>::value) {
      detail::explain_members<UsesEqual>(out, left, right, std::make_index_sequence<std::tuple_size<L>::value>{});
    }
  }
}

/// Adds what the printed forms of two unequal values do not show. UsesEqual is true if `left == right` compiles.
template <bool UsesEqual, class L, class R>
void explain_inequality(Explanation& out, const L& left, const R& right) {
  if constexpr (!ClassType<L> && !ClassType<R>) {
    if constexpr (CharacterPointer<std::decay_t<L>> && CharacterPointer<std::decay_t<R>>) out.compared_addresses();
    if (detail::is_nan(left) || detail::is_nan(right)) return out.not_a_number();
    detail::explain_conversion<L, R>(out, left);
    detail::explain_conversion<R, L>(out, right);
  } else if constexpr (!std::is_volatile_v<L> && !std::is_volatile_v<R> && requires { sizeof(L) + sizeof(R); }) {
    constexpr bool compares_parts = requires { requires UsesEqual && StandardEquality<L, R>; };
    if (detail::is_nan(left) || detail::is_nan(right)) return out.not_a_number();
    if (detail::may_look_inside(left) && detail::may_look_inside(right)) {
      detail::explain_by_shape<compares_parts>(out, left, right);
    }
  }
}

}  // namespace argosy::detail
