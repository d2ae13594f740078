// Finds where two unequal values differ, for the message of a failed `==`.
#pragma once

#include <argosy/detail/decompose.hpp>
#include <argosy/printer.hpp>

namespace argosy::detail {

/// Builds the lines that follow the operands of a failed check. To keep the text within one screen, it shows only a few
/// differing keys and counts the others.
class ARGOSY_DETAIL_API Explanation {
 public:
  enum class Key : unsigned char { only_left, only_right, changed };

  void texts(std::string_view left, std::string_view right);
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

template <class L, class R>
concept Equatable = requires(const L& left, const R& right) { static_cast<bool>(Equal::apply(left, right)); };

/// At least one operand is a string class, so the comparison has read the other operand as text too. It is then safe to
/// print a `char*` as text.
template <class L, class R>
concept ComparedAsText = (StringClass<L> && BoundedText<L> && (BoundedText<R> || CString<R>)) ||
                         (StringClass<R> && BoundedText<R> && (BoundedText<L> || CString<L>));

/// A set or map with unique keys, in which looking up a key finds the one entry to compare with.
template <class T>
concept UniqueKeys = SetLike<T> && requires(T& set, typename T::value_type entry) {
  set.insert(static_cast<typename T::value_type&&>(entry)).second;
};

template <class L, class R>
void explain_inequality(Explanation& out, const L& left, const R& right);

template <class L, class R>
void explain_inside(Explanation& out, const L& left, const R& right) {
  if (out.descend()) explain_inequality(out, left, right);
  out.ascend();
}

template <class L, class R, std::size_t... Index>
void explain_members(Explanation& out, const L& left, const R& right, std::index_sequence<Index...> /*indexes*/) {
  [[maybe_unused]] const auto differs = [&]<class A, class B>(std::size_t index, const A& a, const B& b) {
    if constexpr (Equatable<A, B>) {
      if (Equal::apply(a, b)) return false;
      out.member(index, printable(a), printable(b));
      explain_inside(out, a, b);
    }
    return true;
  };
  static_cast<void>((differs(Index, get<Index>(left), get<Index>(right)) || ...));
}

template <class T>
void explain_missing_keys(Explanation& out, Explanation::Key kind, const T& from, const T& other) {
  for (const auto& entry : from) {
    if constexpr (MapLike<T>) {
      const Printable value = printable(entry.second);
      if (other.find(entry.first) == other.end()) out.key(kind, printable(entry.first), &value, nullptr);
    } else {
      if (other.find(entry) == other.end()) out.key(kind, printable(entry), nullptr, nullptr);
    }
  }
}

template <class T>
void explain_keys(Explanation& out, const T& left, const T& right) {
  out.sizes(left.size(), right.size());
  explain_missing_keys(out, Explanation::Key::only_left, left, right);
  explain_missing_keys(out, Explanation::Key::only_right, right, left);
  if constexpr (requires { requires Equatable<typename T::mapped_type, typename T::mapped_type>; }) {
    bool first = true;
    for (const auto& entry : left) {
      const auto match = right.find(entry.first);
      if (match == right.end() || Equal::apply(entry.second, match->second)) continue;
      const Printable values[] = {printable(entry.second), printable(match->second)};
      out.key(Explanation::Key::changed, printable(entry.first), &values[0], &values[1]);
      if (std::exchange(first, false)) explain_inside(out, entry.second, match->second);
    }
  }
}

/// A range whose end can be reached. A range whose end has a different type from its iterator may be endless.
template <class T>
concept Finite = Collection<const T> && requires(const T& range) {
  requires std::is_same_v<decltype(iteration::first(range)), decltype(iteration::last(range))>;
};

template <class T>
std::size_t size_of(const T& range) {
  std::size_t size = 0;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) ++size;
  return size;
}

template <class L, class R>
void explain_elements(Explanation& out, const L& left, const R& right) {
  out.sizes(size_of(left), size_of(right));
  auto left_at = iteration::first(left);
  auto right_at = iteration::first(right);
  std::size_t index = 0;
  for (; left_at != iteration::last(left) && right_at != iteration::last(right); ++left_at, ++right_at, ++index) {
    const Element<const L>& left_element = *left_at;
    const Element<const R>& right_element = *right_at;
    if (Equal::apply(left_element, right_element)) continue;
    const Printable elements[] = {printable(left_element), printable(right_element)};
    out.element(index, &elements[0], &elements[1]);
    explain_inside(out, left_element, right_element);
    return;
  }
  if (left_at != iteration::last(left)) {
    const Element<const L>& extra = *left_at;
    const Printable shown = printable(extra);
    out.element(index, &shown, nullptr);
  } else if (right_at != iteration::last(right)) {
    const Element<const R>& extra = *right_at;
    const Printable shown = printable(extra);
    out.element(index, nullptr, &shown);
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
    out.compared_as(printable(value), printable(static_cast<long long>(value)));
  } else if constexpr (std::is_same_v<T, float> && std::is_same_v<Other, double>) {
    out.compared_as(printable(value), printable(static_cast<double>(value)));
  }
}

template <class L, class R>
void explain_inequality(Explanation& out, const L& left, const R& right) {
  if constexpr (ComparedAsText<L, R>) {
    out.texts(text_of(left), text_of(right));
  } else if constexpr (std::is_same_v<L, R> && UniqueKeys<L>) {
    explain_keys(out, left, right);
  } else if constexpr (Finite<L> && Finite<R> && !(std::is_array_v<L> && std::is_array_v<R>)) {
    if constexpr (Equatable<Element<const L>, Element<const R>> && !requires { typename L::hasher; }) {
      explain_elements(out, left, right);
    }
  } else if constexpr (CString<std::decay_t<L>> && CString<std::decay_t<R>>) {
    out.compared_addresses();
  } else if constexpr (TupleLike<L> && TupleLike<R>) {
    if constexpr (std::tuple_size<L>::value == std::tuple_size<R>::value) {
      explain_members(out, left, right, std::make_index_sequence<std::tuple_size<L>::value>{});
    }
  } else if constexpr (Optional<L> && Optional<R>) {
    if (left.has_value() && right.has_value()) explain_inequality(out, *left, *right);
  } else if constexpr (Optional<L>) {
    if (left.has_value()) explain_inequality(out, *left, right);
  } else {
    if (is_nan(left) || is_nan(right)) return out.not_a_number();
    explain_conversion<L, R>(out, left);
    explain_conversion<R, L>(out, right);
  }
}

}  // namespace argosy::detail
