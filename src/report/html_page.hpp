// The page of the HTML report. The build generates the definition from the files in html/, with html/embed.sh.
#pragma once

#include <string_view>

namespace argosy::detail {

/// Returns the page with its style sheet and scripts inlined. The marker `/*DATA*/` shows where the data of the run
/// goes.
std::string_view html_page();

}  // namespace argosy::detail
