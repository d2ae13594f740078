// The page in html/, which the build turns into a source file.
#pragma once

#include <string_view>

namespace argosy::detail {

/// With its style and scripts in place, and `/*DATA*/` where the run's data goes.
std::string_view html_page();

}  // namespace argosy::detail
