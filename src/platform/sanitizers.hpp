// Works with the sanitizers that the test program was built with. Without a sanitizer, these functions do nothing.
#pragma once

namespace argosy::detail::platform {

/// Keeps the reports of sanitizers out of a Redirection, where they would be lost when the sanitizer ends the process.
/// A worker's reports go to its parent process. Other reports go to the real standard error as it is now, so call this
/// again when that changes. If the user has chosen a log file for a sanitizer, its reports still go there.
void redirect_sanitizer_reports();

/// Has `callback` called just before a sanitizer ends the process. Does nothing under ThreadSanitizer.
void call_when_a_sanitizer_kills(void (*callback)());

}  // namespace argosy::detail::platform
