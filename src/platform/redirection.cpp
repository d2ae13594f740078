#include "platform/redirection.hpp"

#include <fcntl.h>
#include <poll.h>

#include <cstdio>

#include "platform/sanitizers.hpp"
#include "platform/worker_channel.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::size_t pipe_piece_size = 65536;

int number_of(std::size_t stream) { return stream == 0 ? STDOUT_FILENO : STDERR_FILENO; }

}  // namespace

Redirection::Redirection() {
  std::fflush(stdout);
  std::fflush(stderr);
  const ParentChannel* runner = ParentChannel::get();
  if (runner == nullptr) {
    active_ = interruption_.works() && redirect();
    return;
  }
  // Nothing flushes the streams of a worker that crashes.
  std::setvbuf(stdout, nullptr, _IONBF, 0);
  for (std::size_t stream = 0; stream < leads_.size(); ++stream) {
    leads_.at(stream).pipe = runner->line().pipes.at(stream).get();
    leads_.at(stream).spool = runner->line().spools.at(stream).get();
  }
  active_ = interruption_.works();
}

bool Redirection::redirect() {
  for (std::size_t stream = 0; stream < leads_.size(); ++stream) {
    Lead& lead = leads_.at(stream);
    Pipe pipe(false);
    lead.pipe = pipe.from.get();
    lead.own_pipe = std::move(pipe.from);
    lead.own_inlet = std::move(pipe.into);
    lead.real = Descriptor(fcntl(number_of(stream), F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
    if (!lead.own_pipe || !lead.real) return false;
  }
  // So that a crash loses no whole line.
  static std::array<char, BUFSIZ> line_buffer{};
  std::setvbuf(stdout, line_buffer.data(), _IOLBF, line_buffer.size());
  for (std::size_t stream = 0; stream < leads_.size(); ++stream) {
    real_descriptors.at(stream) = leads_.at(stream).real.get();
    dup2(leads_.at(stream).own_inlet.get(), number_of(stream));
  }
  lead_sanitizer_reports();
  return true;
}

Redirection::~Redirection() { restore(); }

void Redirection::restore() {
  if (!std::exchange(active_, false) || !leads_[0].real) return;
  std::fflush(stdout);
  std::fflush(stderr);
  for (std::size_t stream = 0; stream < leads_.size(); ++stream) {
    dup2(leads_.at(stream).real.get(), number_of(stream));
    real_descriptors.at(stream) = number_of(stream);
  }
  lead_sanitizer_reports();
}

bool Redirection::wait() {
  std::array watched{pollfd{leads_[0].pipe, POLLIN, 0}, pollfd{leads_[1].pipe, POLLIN, 0},
                     pollfd{interruption_.watch().descriptor, POLLIN, 0}};
  poll(watched.data(), watched.size(), -1);
  return watched[2].revents == 0;
}

std::string_view Redirection::take_piece(Lead& lead) {
  buffer_.resize(pipe_piece_size);
  ssize_t size = 0;
  if (lead.spool >= 0) {
    const off_t start = lead.spooled;
    if (start > 0) fallocate(lead.spool, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, start);
    size = splice(lead.pipe, nullptr, lead.spool, &lead.spooled, pipe_piece_size, SPLICE_F_NONBLOCK);
    if (size > 0) size = pread(lead.spool, buffer_.data(), static_cast<std::size_t>(size), start);
    if (size < 0) lead.spool = -1;
  }
  if (lead.spool < 0) size = read(lead.pipe, buffer_.data(), pipe_piece_size);
  return {buffer_.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
}

void Redirection::drain(FunctionRef<void(Stream, std::string_view)> take) {
  if (alarm_ && alarm_->is_quiet()) return;
  std::array watched{pollfd{leads_[0].pipe, POLLIN, 0}, pollfd{leads_[1].pipe, POLLIN, 0}};
  if (poll(watched.data(), watched.size(), 0) == 0) {
    // Only where very many steps follow each other does the alarm save more than it costs.
    constexpr std::size_t drains_before_alarm = 2000;
    if (alarm_) alarm_->reset();
    if (++idle_drains_ == drains_before_alarm) alarm_.emplace(std::array{leads_[0].pipe, leads_[1].pipe});
    return;
  }
  for (std::size_t stream = 0; stream < leads_.size(); ++stream) {
    Lead& lead = leads_.at(stream);
    // No more than is there now, or a writer that never stops would keep the caller here.
    for (std::size_t taken = 0, waiting = bytes_in_pipe(lead.pipe); taken < waiting;) {
      const std::string_view piece = take_piece(lead);
      if (piece.empty()) break;
      take(stream == 0 ? Stream::output : Stream::error, piece);
      taken += piece.size();
    }
  }
}

}  // namespace argosy::detail::platform
