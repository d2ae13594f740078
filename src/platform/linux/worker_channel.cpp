#include "platform/linux/worker_channel.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstdlib>

#include "platform/linux/signal_masks.hpp"

namespace argosy::detail::platform {
namespace {

// The value is a list of numbers: the id of the parent process, the run number, the blocked interrupts, and
// then each descriptor or -1.
constexpr const char* worker_variable = "_ARGOSY_WORKER";

WorkerChannel* read_channel_from_environment() {
  char* rest = std::getenv(worker_variable);
  // A program that a worker starts before its run inherits the variable, but has another parent and is no worker.
  if (rest == nullptr || std::strtol(rest, &rest, 10) != getppid()) return nullptr;
  auto* channel = new WorkerChannel;
  channel->run_number = std::strtoul(rest, &rest, 10);
  channel->blocked_interrupts = std::strtoul(rest, &rest, 10);
  for (Descriptor* descriptor : channel->descriptors()) {
    *descriptor = Descriptor(static_cast<int>(std::strtol(rest, &rest, 10)));
    if (*descriptor) fcntl(descriptor->get(), F_SETFD, FD_CLOEXEC);
  }
  unsetenv(worker_variable);
  return channel;
}

}  // namespace

void WorkerChannel::note_blocked_interrupts() {
  sigset_t blocked{};
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  for (const int number : interrupt_signals) {
    if (sigismember(&blocked, number) == 1) blocked_interrupts |= 1UL << static_cast<unsigned>(number);
  }
}

bool WorkerChannel::is_blocked_in_parent(int interrupt) const {
  return (blocked_interrupts & (1UL << static_cast<unsigned>(interrupt))) != 0;
}

std::array<Descriptor*, 9> WorkerChannel::descriptors() {
  return {&socket,           &liveness_pipe,      &crash_report,       &sanitizer_reports,
          &fork_mailbox,     &output_pipes.at(0), &output_pipes.at(1), &spool_files.at(0),
          &spool_files.at(1)};
}

std::string WorkerChannel::environment_entry() {
  std::string entry = fmt::format("{}={} {} {}", worker_variable, getpid(), run_number, blocked_interrupts);
  for (const Descriptor* descriptor : descriptors()) entry += fmt::format(" {}", descriptor->get());
  return entry;
}

WorkerChannel::Received WorkerChannel::receive(std::string& received, bool wait) const {
  std::array<char, 16384> buffer;
  const ssize_t size = recv(socket.get(), buffer.data(), sizeof buffer, wait ? 0 : MSG_DONTWAIT);
  if (size < 0 && (errno == EAGAIN || errno == EINTR)) return Received::nothing;
  if (size <= 0) return Received::closed;
  received.append(buffer.data(), static_cast<std::size_t>(size));
  return Received::some;
}

Descriptor WorkerChannel::take_liveness_pipe() {
  write_all(liveness_pipe.get(), "x");
  return std::move(liveness_pipe);
}

WorkerChannel* channel_to_parent() {
  static WorkerChannel* const instance = read_channel_from_environment();
  return instance;
}

}  // namespace argosy::detail::platform
