// Events as lines of JSON. Stored reports depend on this form: fields and kinds may be added, but none may change.
#pragma once

#include <argosy/reporter.hpp>

#include <string>
#include <string_view>

namespace argosy::detail {

inline constexpr int json_format = 1;
inline constexpr std::size_t max_json_depth = 16;

/// With its line feed.
std::string json_header();

/// With its line feed. Empty for a kind that is not stored.
std::string to_json_line(const Event& event);

/// Throws an Error where the line is no header, or that of a newer format.
void check_json_header(std::string_view line);

/// Passes the line's event on, unless it is of a kind that this release does not know. Throws an Error for a broken
/// line.
void read_json_line(std::string_view line, Reporter& receiver);

/// A JSON string that is also safe inside an HTML script element and in a CI log.
std::string json_string(std::string_view text);

}  // namespace argosy::detail
