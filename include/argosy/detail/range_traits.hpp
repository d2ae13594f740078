// Decides whether Argosy may iterate over a value on its own initiative. Reading a single-pass range, such as a
// directory iterator or a generator, would take its elements away from the test.
#pragma once

#include <argosy/detail/text_traits.hpp>

namespace argosy::detail {

template <class R>
using IteratorOf = decltype(iteration::first(std::declval<R&>()));

/// What dereferencing an iterator of R gives.
template <class R>
using ReferenceOf = decltype(*std::declval<IteratorOf<R>&>());

template <class R>
concept Traversable = Iterable<R> && !std::is_void_v<ReferenceOf<R>> && requires(R& range, IteratorOf<R>& at) {
  ++at;
  static_cast<bool>(at != iteration::last(range));
};

template <class Iterator>
struct IteratorTag {
  using type = void;
};
template <class Iterator>
  requires requires { typename Iterator::iterator_concept; }
struct IteratorTag<Iterator> {
  using type = typename Iterator::iterator_concept;
};
template <class Iterator>
  requires(
      !requires { typename Iterator::iterator_concept; } &&
      requires { typename std::iterator_traits<Iterator>::iterator_category; })
struct IteratorTag<Iterator> {
  using type = typename std::iterator_traits<Iterator>::iterator_category;
};

/// The category that the iterator of R declares, or void if it declares none.
template <class R>
using TagOf = typename IteratorTag<IteratorOf<R>>::type;

/// A range that is certain to give the same elements again. If its iterator declares no category, the range must have a
/// size, or an `at++` that returns the earlier position.
template <class R>
concept MultiPass =
    Traversable<R> && std::is_copy_constructible_v<IteratorOf<R>> &&
    (std::is_convertible_v<TagOf<R>, std::forward_iterator_tag> || requires(IteratorOf<R>& at) { --at; } ||
     (std::is_void_v<TagOf<R>> && (requires(R& range) { range.size(); } || requires(IteratorOf<R>& at) {
        requires std::is_same_v<decltype(at++), IteratorOf<R>>;
      })));

/// A range that says that it can be read only once.
template <class R>
concept SinglePass =
    Traversable<R> && !MultiPass<R> && !(std::is_void_v<TagOf<R>> && std::is_copy_constructible_v<IteratorOf<R>>);

/// A range that can be shown as a list of its elements.
template <class R>
concept Listable =
    MultiPass<R> && requires { sizeof(ReferenceOf<R>); } && Collection<R> && !TextClass<std::remove_cv_t<R>>;

/// A view that caches its start, such as a filter view. It cannot be listed while it is const, but a copy of it can.
template <class T>
concept MutableView =
    !MultiPass<const T> && MultiPass<T> && requires(T& view) { view.base(); } && std::is_copy_constructible_v<T>;

template <class T>
concept TupleLike = requires { std::tuple_size<T>::value; } &&
                    (std::tuple_size<T>::value == 0 || requires(const T& tuple) { get<0>(tuple); });

/// Dereferencing gives a proxy that stands for the element, as it does for std::vector<bool>. A tuple of references
/// does not count, because converting it would copy what it refers to.
template <class R>
concept GivesProxies = !std::is_reference_v<ReferenceOf<R>> && !TupleLike<ReferenceOf<R>> &&
                       std::is_convertible_v<ReferenceOf<R>, Element<R>>;

/// The type as which the elements of R are printed and compared.
template <class R>
using ShownElement =
    std::conditional_t<GivesProxies<R>, Element<R>, std::remove_const_t<std::remove_reference_t<ReferenceOf<R>>>>;

/// A map whose elements are pairs of a key and a value.
template <class T>
concept MapOfPairs = MapLike<T> && requires(IteratorOf<const T>& at) {
  (*at).first;
  (*at).second;
};

/// A map whose elements are its values, and whose iterators know the keys, such as QMap.
template <class T>
concept MapOfValues = MapLike<T> && requires(IteratorOf<const T>& at) {
  at.key();
  at.value();
};

/// A hash table, whose order says nothing about its value. Those of Qt have no `hasher`, but can `squeeze`.
template <class T>
concept Unordered =
    SetLike<T> && (requires { typename T::hasher; } || requires(std::remove_const_t<T>& table) { table.squeeze(); });

/// Counts the elements of a range by iterating over it.
template <class T>
std::size_t size_of(const T& range) {
  std::size_t size = 0;
  for (auto at = iteration::first(range); at != iteration::last(range); ++at) ++size;
  return size;
}

}  // namespace argosy::detail
