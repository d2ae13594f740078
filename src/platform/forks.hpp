// Children that a test forks. They have a copy of the runner, whose locks and threads they must leave alone.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail::platform {

/// For the time of a run.
void watch_forks(bool watching);

/// Whether this process was forked while its parent was watching.
bool in_forked_child();

/// Leaves a short text for the parent, unless another is waiting there. `addressee` is any pointer of the parent's.
void post_to_parent(const void* addressee, std::string_view text);

/// Safe in a signal handler.
bool has_news_from_children();

/// Takes the waiting text where it is for `addressee`, or with null for anyone. Costs no system call.
std::optional<std::string> collect_from_children(const void* addressee);

}  // namespace argosy::detail::platform
