// Hands a crash from the crashing thread to a healthy thread, which writes the reports.
//
// The crashing thread may be in a signal handler, where formatting and allocating are not safe. So that thread only
// publishes the Crash and waits. The thread that watches signal_wakeup() picks the Crash up and does the work.
//
// A timer's signal can stop a thread anywhere, also while it holds a lock that the reports need. That thread is
// unharmed, so it can return from the handler and release the lock. Another thread then ends the process.
#pragma once

#include "platform/crash.hpp"

namespace argosy::detail::platform {

/// Publishes `crash`, and wakes the thread that watches signal_wakeup(). Safe in a signal handler.
void publish_crash(const Crash& crash);

/// Waits for note_reports_finished(), and returns whether it was called. Gives up after about five seconds without
/// note_report_progress(), because the other thread may need a lock that the crashing thread holds. Safe in a signal
/// handler.
bool await_reports();

/// Keeps the crashing thread waiting until let_crashed_thread_resume() is called, or until the reports have made no
/// progress for about two seconds. The thread must then return from its handler. Safe in a signal handler.
void await_need_to_resume();

/// Ends the wait in await_need_to_resume(), if a crash has been published. Safe in a signal handler.
void let_crashed_thread_resume();

/// Returns whether the crashing thread has been told to go on. Safe in a signal handler.
bool crashed_thread_resumes();

/// Returns the crash that was passed to publish_crash(), or null if there has been none.
const Crash* crash_awaiting_reports();

/// Tells await_reports() that the reports are still advancing, which restarts its time limit.
void note_report_progress();

/// Makes await_reports() return true.
void note_reports_finished();

}  // namespace argosy::detail::platform
