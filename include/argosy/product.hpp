/// @file
/// Makes an argument from every combination of several lists of values.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/arguments.hpp>

#include <tuple>
#include <vector>

namespace argosy {
namespace detail {

/// Throws an Error if `count` is greater than max_arguments.
ARGOSY_DETAIL_API void check_argument_count(std::size_t count);
/// Throws an Error if the product of `sizes` is greater than max_arguments.
ARGOSY_DETAIL_API void check_product_size(std::initializer_list<std::size_t> sizes);
/// Moves the text out of a usable name. For any other name, returns `index` as text.
ARGOSY_DETAIL_API std::string name_or_index(ArgumentName& name, std::size_t index);
ARGOSY_DETAIL_API std::string join_names(std::initializer_list<std::string_view> names);

/// Records that some names are only positions, which may mean other values in another process.
ARGOSY_DETAIL_API void note_names_by_position(Arguments& arguments);

/// Records how to find the elements of each payload. The list `elements` ends with a null type.
ARGOSY_DETAIL_API void note_product_elements(Arguments& arguments, const ProductElement* elements);

template <class Tuple, std::size_t Index>
void* find_element(void* tuple) {
  return const_cast<void*>(
      static_cast<const volatile void*>(detail::address_of(std::get<Index>(*static_cast<Tuple*>(tuple)))));
}

template <class Tuple, std::size_t... Index>
const ProductElement* elements_of(std::index_sequence<Index...> /*all*/) {
  static constexpr ProductElement elements[] = {
      {&type_of<std::tuple_element_t<Index, Tuple>>(), &find_element<Tuple, Index>}..., {nullptr, nullptr}};
  return elements;
}

/// Copies one range into a vector of named values. Sets `has_unnamed` if a value had to be named by its index.
template <class R>
auto named_values_of(R&& range, bool& has_unnamed) {
  static_assert(Collection<std::remove_reference_t<R>>, "each list that is given to argosy::product must be a range");
  using Value = Stored<decltype(detail::payload_of(std::declval<Element<std::remove_reference_t<R>>>()))>;
  static_assert(std::is_copy_constructible_v<Value>, "argosy::product copies each value into several tuples");
  std::vector<Named<Value>> values;
  detail::for_each_argument(std::forward<R>(range), [&]<class E>(ArgumentName& name, E&& element) {
    check_argument_count(values.size() + 1);
    has_unnamed = has_unnamed || !name.is_usable;
    values.push_back({name_or_index(name, values.size()), detail::payload_of(std::forward<E>(element)), name.tags});
  });
  return values;
}

/// Adds every combination that starts with `chosen`, which holds one value from each of the first Depth lists.
template <std::size_t Depth, class Lists, class... Chosen>
void add_combinations(Arguments& arguments, const Lists& lists, const Named<Chosen>&... chosen) {
  if constexpr (Depth == std::tuple_size_v<Lists>) {
    arguments.add(Named<std::tuple<Chosen...>>{
        join_names({chosen.name...}), std::tuple<Chosen...>(chosen.value...), {(chosen.tags.text + ...)}});
  } else {
    for (const auto& next : std::get<Depth>(lists))
      detail::add_combinations<Depth + 1>(arguments, lists, chosen..., next);
  }
}

template <class... Value>
Arguments product_of(const std::vector<Named<Value>>&... lists) {
  Arguments arguments;
  if ((lists.empty() || ...)) return arguments;
  check_product_size({lists.size()...});
  detail::add_combinations<0>(arguments, std::tie(lists...));
  note_product_elements(arguments, detail::elements_of<std::tuple<Value...>>(std::index_sequence_for<Value...>()));
  return arguments;
}

}  // namespace detail

/// Makes one argument for each combination of values from the given ranges. The last range varies fastest.
/// @code
/// ARGUMENT_SUPPLIER() { return argosy::product(versions, page_sizes); }
/// TEST(opens)(const std::string& version, int page_size) { CHECK(open(version, page_size)); }
/// @endcode
/// Each payload is a `std::tuple` with a copy of one value from each range. The name of the argument is the names of
/// those values, joined by commas. The values may be given names and tags with named(), and the argument has the
/// tags of all its values. A parameter that nothing else can fill gets the value of its type, if there is only one.
/// @throws Error if there are more than 1,000,000 combinations.
/// @ingroup arguments
template <class First, class... Rest>
[[nodiscard]] Arguments product(First&& first, Rest&&... rest) {
  bool has_unnamed = false;
  Arguments arguments = detail::product_of(detail::named_values_of(std::forward<First>(first), has_unnamed),
                                           detail::named_values_of(std::forward<Rest>(rest), has_unnamed)...);
  if (has_unnamed) detail::note_names_by_position(arguments);
  return arguments;
}

/// Makes one argument for each combination of values from braced lists, as in `product({1, 2}, {"a", "b"})`.
///
/// This overload behaves like the one for ranges. One call cannot mix ranges and braced lists.
/// @ingroup arguments
template <class First, class... Rest>
[[nodiscard]] Arguments product(std::initializer_list<First> first, std::initializer_list<Rest>... rest) {
  bool has_unnamed = false;
  return detail::product_of(detail::named_values_of(first, has_unnamed), detail::named_values_of(rest, has_unnamed)...);
}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
