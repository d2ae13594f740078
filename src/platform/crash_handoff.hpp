// Hands a crash from the crashing thread to a healthy thread, which writes the reports.
//
// The crashing thread may be in a signal handler, where formatting and allocating are not safe. So that thread only
// publishes the Crash and waits. The thread that watches signal_wakeup() picks the Crash up and does the work.
#pragma once

#include "platform/crash.hpp"

namespace argosy::detail::platform {

/// Publishes `crash`, wakes the thread that watches signal_wakeup(), and waits for note_reports_finished(). Returns
/// whether the reports were finished. Gives up after about five seconds without note_report_progress(), because the
/// other thread may need a lock that the crashing thread holds. Safe in a signal handler.
bool await_reports(const Crash& crash);

/// Returns the crash that was passed to await_reports(), or null if there has been none.
const Crash* crash_awaiting_reports();

/// Tells await_reports() that the reports are still advancing, which restarts its time limit.
void note_report_progress();

/// Makes await_reports() return true, after which the crashing thread ends the process.
void note_reports_finished();

}  // namespace argosy::detail::platform
