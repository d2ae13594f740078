// Matchers for ranges. Wherever one takes a matcher for elements, a plain value stands for `equals(value)`.
#pragma once

#include <argosy/matchers/text.hpp>
#include <argosy/matchers/values.hpp>

#include <initializer_list>
#include <tuple>
#include <vector>

namespace argosy {
namespace detail {

/// "element 3 is <value>", followed by the explanation where there is one.
ARGOSY_DETAIL_API std::string blame_element(std::size_t index, Printable value, const std::string& explanation);
ARGOSY_DETAIL_API std::string list_descriptions(std::initializer_list<std::string> descriptions);
ARGOSY_DETAIL_API std::string size_text(std::size_t size);

/// What is left over once as many elements as possible have a matcher of their own.
struct Leftovers {
  std::vector<std::size_t> elements;
  std::vector<std::size_t> matchers;
};
/// `fits` has a row of `matchers` answers for each element.
ARGOSY_DETAIL_API Leftovers pair_up(const std::vector<bool>& fits, std::size_t elements, std::size_t matchers);

template <class M, class R>
concept MatcherOfElements = Iterable<const R> && MatcherOf<M, Element<const R>>;

/// Calls `visit(index, element)` until it returns false.
template <class R, class Visit>
bool all_elements(const R& range, const Visit& visit) {
  std::size_t index = 0;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) {
    const Element<const R>& element = *at;
    if (!visit(index++, element)) return false;
  }
  return true;
}

template <class T>
concept Sized = AnyText<T> || Iterable<const T>;

template <Sized T>
std::size_t length_of(const T& value) {
  if constexpr (AnyText<T>) {
    return text_of(value).size();
  } else {
    return size_of(value);
  }
}

template <class T>
bool is_null_text(const T& value) {
  if constexpr (CString<T>) return value == nullptr;
  return false;
}

template <class Inner>
struct Containing : Matcher {
  Inner inner;

  static constexpr bool of_text = std::is_same_v<Inner, Comparing<Equal, std::string>>;

  template <class R>
    requires(of_text && AnyText<R>) || MatcherOfElements<Inner, R>
  [[nodiscard]] bool matches(const R& range) const {
    if constexpr (of_text && AnyText<R>) {
      return !is_null_text(range) && text_of(range).find(inner.expected) != std::string_view::npos;
    } else {
      return !all_elements(range, [&](std::size_t, const auto& element) { return !inner.matches(element); });
    }
  }

  [[nodiscard]] std::string describe() const {
    if constexpr (requires { requires std::is_same_v<Inner, Comparing<Equal, decltype(inner.expected)>>; }) {
      return "contains " + to_text(inner.expected);
    } else {
      return "contains an element that " + std::string(inner.describe());
    }
  }
};

template <class Inner>
struct Each : Matcher {
  Inner inner;

  template <class R>
    requires MatcherOfElements<Inner, R>
  [[nodiscard]] bool matches(const R& range) const {
    return all_elements(range, [&](std::size_t, const auto& element) { return inner.matches(element); });
  }

  [[nodiscard]] std::string describe() const {
    return "has only elements of which each " + std::string(inner.describe());
  }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    std::string text;
    all_elements(range, [&](std::size_t index, const auto& element) {
      if (!inner.matches(element))
        text = blame_element(index, printable_for<std::remove_cvref_t<decltype(inner)>>(element),
                             explanation(inner, element));
      return text.empty();
    });
    return text;
  }
};

template <class Inner>
struct HavingSize : Matcher {
  Inner inner;

  template <Sized R>
  [[nodiscard]] bool matches(const R& range) const {
    return !is_null_text(range) && inner.matches(length_of(range));
  }

  [[nodiscard]] std::string describe() const { return "has a size that " + std::string(inner.describe()); }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    return is_null_text(range) ? "" : size_text(length_of(range));
  }
};

struct Empty : HavingSize<Comparing<Equal, std::size_t>> {
  [[nodiscard]] static std::string describe() { return "is empty"; }
};

/// Matchers of different types, reached by their position.
template <class... Inner>
struct MatcherList : Matcher {
  std::tuple<Inner...> list;

  template <class Visit>
  void with(std::size_t position, const Visit& visit) const {
    [[maybe_unused]] std::size_t index = 0;
    std::apply([&](const Inner&... inner) { ((index++ == position ? visit(inner) : void()), ...); }, list);
  }

  template <class T>
  [[nodiscard]] bool fits(std::size_t position, const T& element) const {
    bool result = false;
    with(position, [&](const auto& inner) { result = inner.matches(element); });
    return result;
  }

  [[nodiscard]] std::string descriptions() const {
    return std::apply([](const Inner&... inner) { return list_descriptions({std::string(inner.describe())...}); },
                      list);
  }
};

template <class... Inner>
struct InOrder : MatcherList<Inner...> {
  template <class R>
    requires Iterable<const R> && (MatcherOfElements<Inner, R> && ...)
  [[nodiscard]] bool matches(const R& range) const {
    return size_of(range) == sizeof...(Inner) &&
           all_elements(range, [this](std::size_t index, const auto& element) { return this->fits(index, element); });
  }

  [[nodiscard]] std::string describe() const { return "has these elements, in order: " + this->descriptions(); }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    std::string text;
    all_elements(range, [&](std::size_t index, const auto& element) {
      this->with(index, [&](const auto& inner) {
        if (!inner.matches(element))
          text = blame_element(index, printable_for<std::remove_cvref_t<decltype(inner)>>(element),
                               explanation(inner, element));
      });
      return text.empty();
    });
    const std::size_t size = size_of(range);
    return size == sizeof...(Inner) ? text : join_explanations(size_text(size), text);
  }
};

template <class... Inner>
struct InAnyOrder : MatcherList<Inner...> {
  template <class R>
    requires Iterable<const R> && (MatcherOfElements<Inner, R> && ...)
  [[nodiscard]] bool matches(const R& range) const {
    return size_of(range) == sizeof...(Inner) && leftovers(range).elements.empty();
  }

  [[nodiscard]] std::string describe() const { return "has these elements, in any order: " + this->descriptions(); }

  template <class R>
  [[nodiscard]] std::string explain(const R& range) const {
    const Leftovers left = leftovers(range);
    std::string text = size_of(range) == sizeof...(Inner) ? "" : size_text(size_of(range));
    for (const std::size_t position : left.matchers) {
      this->with(position, [&](const auto& inner) {
        text = join_explanations(text, "no element is left that " + std::string(inner.describe()));
      });
    }
    all_elements(range, [&](std::size_t index, const auto& element) {
      if (left.elements.empty() || index != left.elements.front()) return true;
      text = join_explanations(text, blame_element(index, printable(element), "") + ", which is left over");
      return false;
    });
    return text;
  }

 private:
  template <class R>
  [[nodiscard]] Leftovers leftovers(const R& range) const {
    std::vector<bool> answers;
    all_elements(range, [&](std::size_t, const auto& element) {
      for (std::size_t position = 0; position != sizeof...(Inner); ++position) {
        answers.push_back(this->fits(position, element));
      }
      return true;
    });
    return pair_up(answers, size_of(range), sizeof...(Inner));
  }
};

}  // namespace detail

namespace matchers {

/// Text has `part` in it, or a range has an element that matches `part`.
template <class T>
[[nodiscard]] detail::Containing<detail::AsMatcher<T>> contains(T&& part) {
  return {{}, detail::as_matcher(static_cast<T&&>(part))};
}

/// Every element matches. An empty range does.
template <class T>
[[nodiscard]] detail::Each<detail::AsMatcher<T>> each(T&& element) {
  return {{}, detail::as_matcher(static_cast<T&&>(element))};
}

/// The range has one element for each of these, in this order.
template <class... T>
[[nodiscard]] detail::InOrder<detail::AsMatcher<T>...> elements_are(T&&... elements) {
  return {{{}, {detail::as_matcher(static_cast<T&&>(elements))...}}};
}

/// The range has one element for each of these, in any order.
template <class... T>
[[nodiscard]] detail::InAnyOrder<detail::AsMatcher<T>...> unordered_elements_are(T&&... elements) {
  return {{{}, {detail::as_matcher(static_cast<T&&>(elements))...}}};
}

/// The size of a range or of text is this number, or suits this matcher.
template <class T>
[[nodiscard]] detail::HavingSize<detail::AsMatcher<T>> has_size(T&& size) {
  return {{}, detail::as_matcher(static_cast<T&&>(size))};
}

/// A range or text has no element.
[[nodiscard]] inline detail::Empty is_empty() { return {has_size(std::size_t{0})}; }

}  // namespace matchers
}  // namespace argosy
