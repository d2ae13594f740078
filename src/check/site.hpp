// Takes apart the string literal that ARGOSY_DETAIL_SITE makes from the location and the text of a check.
#pragma once

#include <string_view>

#include "events/events.hpp"
#include "text/values.hpp"

namespace argosy::detail {

struct Site {
  Location where;
  std::string_view check;
};

inline Site parse_site(std::string_view site) {
  const std::size_t separator = site.find('\037');
  const std::size_t colon = site.rfind(':', separator);
  const int line = parse_number<int>(site.substr(colon + 1, separator - colon - 1)).value_or(0);
  return {{std::string(site.substr(0, colon)), line}, site.substr(separator + 1)};
}

}  // namespace argosy::detail
