// The worker channel: the descriptors that connect a worker to its parent process.
//
// A worker is the test program started again, with the same command line. The parent process creates the descriptors,
// lets the worker inherit them, and lists their numbers in the environment variable _ARGOSY_WORKER, which also tells
// the new process that it is a worker. Messages travel over a socket. The worker may block on the socket, but the
// parent process never does, so a frozen worker cannot stop the run. A worker can also die without warning, when
// sending a message is impossible or unsafe. So whatever must survive it is written to files in memory that both
// processes have open: the crash report, the reports of sanitizers, the failures of forked children, and the output
// that the worker has taken from its pipes (see redirection.cpp). The parent process reads these files after the worker
// has ended. Last, a liveness pipe tells the parent process when the worker's helper processes have finished cleaning
// up (see liveness_pipes.hpp). WorkerProcess is the parent's side of the channel, and ParentChannel is the worker's
// side.
#pragma once

#include <array>
#include <cstddef>
#include <string>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {

/// One process's descriptors of the channel.
struct WorkerChannel {
  /// The outcome of receive(). `closed` means that the other process is gone.
  enum class Received : unsigned char { some, nothing, closed };

  /// Which call of argosy::run the worker serves, counted from 1.
  std::size_t run_number = 0;
  /// Has the bit with the number of each interrupt that the parent process had blocked when it started the worker.
  unsigned long blocked_interrupts = 0;
  /// This process's end of the socket.
  Descriptor socket;
  /// The file for a Crash, followed by the worker's memory map.
  Descriptor crash_report;
  /// The file for the text that sanitizers print.
  Descriptor sanitizer_reports;
  /// The file that holds the mailbox of the children that the worker's tests fork. See forks.hpp.
  Descriptor fork_mailbox;
  /// The worker's end of LivenessPipes::owner_and_helpers, which is the write end.
  Descriptor liveness_pipe;
  /// The read ends of the worker's standard output and error, indexed by Stream. They are empty without capture.
  std::array<Descriptor, 2> output_pipes;
  /// The files through which the worker reads those pipes, indexed by Stream. They are empty without capture.
  std::array<Descriptor, 2> spool_files;

  /// Sets `blocked_interrupts` from the signal mask of the calling thread.
  void note_blocked_interrupts();
  /// Returns whether the interrupt with this signal number is in `blocked_interrupts`.
  [[nodiscard]] bool is_blocked_in_parent(int interrupt) const;
  /// Returns all the descriptors, in the order in which the environment variable lists them.
  std::array<Descriptor*, 9> descriptors();
  /// Returns the NAME=value entry that makes a child of this process a worker with these descriptors.
  std::string environment_entry();
  /// Appends some of the bytes that have arrived on the socket to `received`. Blocks only if `wait` is true.
  Received receive(std::string& received, bool wait) const;
  /// Returns `liveness_pipe`, after writing one byte to it. That byte tells the parent process that this worker has
  /// helper processes to wait for.
  Descriptor take_liveness_pipe();
};

/// Returns the channel that this process inherited, or null if this process is not a worker. The first call removes the
/// variable from the environment. The channel is never destroyed.
WorkerChannel* channel_to_parent();

}  // namespace argosy::detail::platform
