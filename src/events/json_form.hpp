// Converts events to and from lines of JSON. Users' stored reports depend on this form, so fields and kinds of events
// may be added, but existing ones must never change.
#pragma once

#include <argosy/reporter.hpp>

#include <string>
#include <string_view>

namespace argosy::detail {

inline constexpr int json_format = 1;
inline constexpr std::size_t max_json_depth = 16;

/// Returns the first line of a report, including its line feed.
std::string json_header();

/// Returns the event as one line, including its line feed. Returns an empty string for a kind that is not stored.
std::string to_json_line(const Event& event);

/// Throws an Error if the line is not a header, or is the header of a newer format.
void check_json_header(std::string_view line);

/// Sends the line's event to `receiver`, unless the event is of a kind that this release does not know. Throws an Error
/// for a broken line.
void read_json_line(std::string_view line, Reporter& receiver);

/// Returns `text` as a JSON string that is also safe inside an HTML script element and in a CI log.
std::string json_string(std::string_view text);

}  // namespace argosy::detail
