// The classes behind the matchers of <argosy/matchers/ranges.hpp>.
#pragma once

#include <argosy/matchers/text.hpp>
#include <argosy/matchers/values.hpp>

#include <initializer_list>
#include <tuple>
#include <vector>

namespace argosy::detail {

/// Returns a text such as "element 3 is 42", followed by the explanation unless that is empty.
ARGOSY_DETAIL_API std::string describe_element(std::size_t index, Printable value, const std::string& explanation);
ARGOSY_DETAIL_API std::string list_descriptions(std::initializer_list<std::string> descriptions);
ARGOSY_DETAIL_API std::string size_text(std::size_t size);

/// The indices of the elements and matchers that have no partner after as many pairs as possible were formed.
struct Unpaired {
  std::vector<std::size_t> elements;
  std::vector<std::size_t> matchers;
};

/// Pairs each element with a different matcher that accepts it. `fits[element * matchers + matcher]` tells whether that
/// matcher accepts that element.
ARGOSY_DETAIL_API Unpaired pair_up(const std::vector<bool>& fits, std::size_t elements, std::size_t matchers);

/// A matcher iterates over a range several times, so CHECK_THAT gives it a copy of the elements of a single-pass range.
template <class R>
concept MatchableRange =
    Traversable<const R> && !(SinglePass<const R> && std::is_constructible_v<Element<const R>, ReferenceOf<const R>>);

/// The type as which a matcher gets the elements of R.
template <class R>
using MatchedElement = std::conditional_t<std::is_convertible_v<ReferenceOf<const R>, const Element<const R>&>,
                                          Element<const R>, ShownElement<const R>>;

template <class M, class R>
concept MatcherOfElements = MatchableRange<R> && MatcherOf<M, MatchedElement<R>>;

/// Calls `visit(index, element)` for each element until a call returns false. Returns whether all calls returned true.
template <class R, class Visit>
bool all_elements(const R& range, const Visit& visit) {
  std::size_t index = 0;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) {
    const MatchedElement<R>& element = *at;
    if (!visit(index++, element)) return false;
  }
  return true;
}

template <class T>
concept Sized = AnyText<T> || MatchableRange<T>;

template <Sized T>
std::size_t length_of(const T& value) {
  if constexpr (AnyText<T>) {
    return detail::text_of(value).size();
  } else {
    return detail::size_of(value);
  }
}

template <class T>
bool is_null_text(const T& value) {
  if constexpr (CString<T>) return value == nullptr;
  return false;
}

template <class Inner>
struct ContainsMatcher : Matcher {
  Inner inner;

  /// True if the matcher was built from text, so that it can also search for a substring.
  static constexpr bool is_for_text = std::is_same_v<Inner, ComparisonMatcher<Equal, std::string>>;

  template <class R>
    requires(is_for_text && AnyText<R>) || MatcherOfElements<Inner, R>
  [[nodiscard]] bool matches(const R& range) const {
    if constexpr (is_for_text && AnyText<R>) {
      return !detail::is_null_text(range) && detail::text_of(range).find(inner.expected) != std::string_view::npos;
    } else {
      return !detail::all_elements(range, [&](std::size_t, const auto& element) { return !inner.matches(element); });
    }
  }

  [[nodiscard]] std::string describe() const {
    if constexpr (requires { requires std::is_same_v<Inner, ComparisonMatcher<Equal, decltype(inner.expected)>>; }) {
      return "contains " + inner.expected_text();
    } else {
      return "contains an element that " + std::string(inner.describe());
    }
  }
};

template <class Inner>
struct EachMatcher : Matcher {
  Inner inner;

  template <class R>
    requires MatcherOfElements<Inner, R>
  [[nodiscard]] bool matches(const R& range) const {
    return detail::all_elements(range, [&](std::size_t, const auto& element) { return inner.matches(element); });
  }

  [[nodiscard]] std::string describe() const {
    return "has only elements of which each " + std::string(inner.describe());
  }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    std::string text;
    detail::all_elements(range, [&](std::size_t index, const auto& element) {
      if (!inner.matches(element))
        text = describe_element(index, detail::printable_for<std::remove_cvref_t<decltype(inner)>>(element),
                                detail::explanation(inner, element));
      return text.empty();
    });
    return text;
  }
};

template <class Inner>
struct SizeMatcher : Matcher {
  Inner inner;

  template <Sized R>
  [[nodiscard]] bool matches(const R& range) const {
    return !detail::is_null_text(range) && inner.matches(detail::length_of(range));
  }

  [[nodiscard]] std::string describe() const { return "has a size that " + std::string(inner.describe()); }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    return detail::is_null_text(range) ? "" : size_text(detail::length_of(range));
  }
};

struct EmptyMatcher : SizeMatcher<ComparisonMatcher<Equal, std::size_t>> {
  [[nodiscard]] static std::string describe() { return "is empty"; }
};

/// Holds matchers of different types, and selects one by an index that is known only at run time.
template <class... Inner>
struct MatcherList : Matcher {
  std::tuple<Inner...> list;

  template <class Visit>
  void visit_matcher(std::size_t position, const Visit& visit) const {
    [[maybe_unused]] std::size_t index = 0;
    std::apply([&](const Inner&... inner) { ((index++ == position ? visit(inner) : void()), ...); }, list);
  }

  template <class T>
  [[nodiscard]] bool fits(std::size_t position, const T& element) const {
    bool result = false;
    visit_matcher(position, [&](const auto& inner) { result = inner.matches(element); });
    return result;
  }

  [[nodiscard]] std::string descriptions() const {
    return std::apply([](const Inner&... inner) { return list_descriptions({std::string(inner.describe())...}); },
                      list);
  }
};

template <class... Inner>
struct OrderedElementsMatcher : MatcherList<Inner...> {
  template <class R>
    requires MatchableRange<R> && (MatcherOfElements<Inner, R> && ...)
  [[nodiscard]] bool matches(const R& range) const {
    return detail::size_of(range) == sizeof...(Inner) &&
           detail::all_elements(range,
                                [this](std::size_t index, const auto& element) { return this->fits(index, element); });
  }

  [[nodiscard]] std::string describe() const { return "has these elements, in order: " + this->descriptions(); }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    std::string text;
    detail::all_elements(range, [&](std::size_t index, const auto& element) {
      this->visit_matcher(index, [&](const auto& inner) {
        if (!inner.matches(element))
          text = describe_element(index, detail::printable_for<std::remove_cvref_t<decltype(inner)>>(element),
                                  detail::explanation(inner, element));
      });
      return text.empty();
    });
    const std::size_t size = detail::size_of(range);
    return size == sizeof...(Inner) ? text : join_explanations(size_text(size), text);
  }
};

template <class... Inner>
struct UnorderedElementsMatcher : MatcherList<Inner...> {
  template <class R>
    requires MatchableRange<R> && (MatcherOfElements<Inner, R> && ...)
  [[nodiscard]] bool matches(const R& range) const {
    return detail::size_of(range) == sizeof...(Inner) && find_unpaired(range).elements.empty();
  }

  [[nodiscard]] std::string describe() const { return "has these elements, in any order: " + this->descriptions(); }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    const Unpaired unpaired = find_unpaired(range);
    std::string text = detail::size_of(range) == sizeof...(Inner) ? "" : size_text(detail::size_of(range));
    for (const std::size_t position : unpaired.matchers) {
      this->visit_matcher(position, [&](const auto& inner) {
        text = join_explanations(text, "no element is left that " + std::string(inner.describe()));
      });
    }
    detail::all_elements(range, [&](std::size_t index, const auto& element) {
      if (unpaired.elements.empty() || index != unpaired.elements.front()) return true;
      text = join_explanations(text, describe_element(index, detail::printable(element), "") + ", which is left over");
      return false;
    });
    return text;
  }

 private:
  template <class R>
  [[nodiscard]] Unpaired find_unpaired(const R& range) const {
    std::vector<bool> answers;
    detail::all_elements(range, [&](std::size_t, const auto& element) {
      for (std::size_t position = 0; position != sizeof...(Inner); ++position) {
        answers.push_back(this->fits(position, element));
      }
      return true;
    });
    return pair_up(answers, detail::size_of(range), sizeof...(Inner));
  }
};

}  // namespace argosy::detail
