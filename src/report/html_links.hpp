// The addresses with which the HTML report links to attachments.
#pragma once

#include <string>
#include <string_view>

namespace argosy::detail {

/// Returns the address of the file at `path`, for a page that is saved as `page`. The address is relative, so that it
/// still works after both files have been moved together. If `page` is empty or a device, it is a `file:` address.
///
/// Whatever bytes `path` has, the result starts with `./` or `file:///`, and has only characters that need no escape.
std::string link_to_file(std::string_view path, const std::string& page);

}  // namespace argosy::detail
