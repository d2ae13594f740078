// Keeps sanitizers' reports out of a Redirection. Without a sanitizer, these do nothing.
#pragma once

namespace argosy::detail::platform {

/// To where the standard error really goes at this moment, or in a worker to its runner. A log file that the user chose
/// stays as it is.
void lead_sanitizer_reports();

void call_when_a_sanitizer_kills(void (*function)());

}  // namespace argosy::detail::platform
