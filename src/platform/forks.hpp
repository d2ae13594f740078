// Handles child processes that a test creates with fork(). Such a child has a copy of the whole run, but must not touch
// its locks or threads. To report a failed check, it leaves a text in a mailbox in shared memory.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail::platform {

/// Starts or stops watching for forks. A run watches from its start to its end.
void watch_forks(bool watching);

/// Returns true if this process was forked while its parent was watching.
bool in_forked_child();

/// Leaves a short text for `addressee`, which identifies a step in the parent process. The mailbox holds one text. If
/// it is full, the new text is dropped, and collect_rest_from_children() says so unless both have the same addressee.
void post_to_parent(std::uint64_t addressee, std::string_view text);

/// Replaces the text `before` by `after`, if the mailbox still holds that text for `addressee`.
void reword_post(std::uint64_t addressee, std::string_view before, std::string_view after);

/// Returns true if a child has posted a text that nobody has collected. Safe in a signal handler.
bool has_message_from_children();

/// The same for the mailbox of a worker that has ended, given the bytes of that mailbox.
bool saved_mailbox_has_message(std::string_view bytes);

/// Takes the waiting text if it is for `addressee`. This makes no system call.
std::optional<std::string> collect_from_children(std::uint64_t addressee);

/// Takes the waiting text, whatever its addressee. If a text was dropped, the result also has a text that says so.
std::vector<std::string> collect_rest_from_children();

}  // namespace argosy::detail::platform
