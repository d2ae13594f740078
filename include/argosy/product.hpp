// Every combination of several lists of arguments.
#pragma once

#include <argosy/arguments.hpp>

#include <tuple>
#include <vector>

namespace argosy {
namespace detail {

/// Throws an Error where `count` is past max_arguments.
ARGOSY_DETAIL_API void check_argument_count(std::size_t count);
ARGOSY_DETAIL_API void check_product_size(std::initializer_list<std::size_t> sizes);
ARGOSY_DETAIL_API std::string name_from(Label& label, std::size_t index);
ARGOSY_DETAIL_API std::string join_names(std::initializer_list<std::string_view> names);

ARGOSY_DETAIL_API void note_names_by_position(Arguments& arguments);

template <class R>
auto axis_of(R&& range, bool& has_unnamed) {
  static_assert(Collection<std::remove_reference_t<R>>, "each list that is given to argosy::product must be a range");
  using Value = Stored<decltype(payload_of(std::declval<Element<std::remove_reference_t<R>>>()))>;
  static_assert(std::is_copy_constructible_v<Value>, "argosy::product copies each value into several tuples");
  std::vector<Named<Value>> axis;
  take_each(static_cast<R&&>(range), [&]<class E>(Label& label, E&& element) {
    check_argument_count(axis.size() + 1);
    has_unnamed = has_unnamed || !label.known;
    axis.push_back({name_from(label, axis.size()), payload_of(static_cast<E&&>(element))});
  });
  return axis;
}

template <std::size_t Depth, class Axes, class... Chosen>
void combine(Arguments& arguments, const Axes& axes, const Named<Chosen>&... chosen) {
  if constexpr (Depth == std::tuple_size_v<Axes>) {
    arguments.add(named(join_names({chosen.name...}), std::tuple<Chosen...>(chosen.value...)));
  } else {
    for (const auto& next : std::get<Depth>(axes)) combine<Depth + 1>(arguments, axes, chosen..., next);
  }
}

template <class... Axis>
Arguments product_of(const Axis&... axes) {
  Arguments arguments;
  if ((axes.empty() || ...)) return arguments;
  check_product_size({axes.size()...});
  combine<0>(arguments, std::tie(axes...));
  return arguments;
}

}  // namespace detail

/// One argument for each combination, with the last range varying fastest. The payload is a std::tuple of the values,
/// and the name is their names, joined by commas.
template <class First, class... Rest>
[[nodiscard]] Arguments product(First&& first, Rest&&... rest) {
  bool has_unnamed = false;
  Arguments arguments = detail::product_of(detail::axis_of(static_cast<First&&>(first), has_unnamed),
                                           detail::axis_of(static_cast<Rest&&>(rest), has_unnamed)...);
  if (has_unnamed) detail::note_names_by_position(arguments);
  return arguments;
}

/// The same for braced lists: `product({1, 2}, {"a", "b"})`.
template <class First, class... Rest>
[[nodiscard]] Arguments product(std::initializer_list<First> first, std::initializer_list<Rest>... rest) {
  bool has_unnamed = false;
  return detail::product_of(detail::axis_of(first, has_unnamed), detail::axis_of(rest, has_unnamed)...);
}

}  // namespace argosy
