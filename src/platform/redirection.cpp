#include "platform/redirection.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <vector>

#include "platform/descriptors.hpp"
#include "platform/forks.hpp"
#include "platform/sanitizers.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::array fatal_signals{SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGINT, SIGTERM};

std::atomic<void (*)()> last_words_to_say = nullptr;

void say_last_words() {
  void (*const speak)() = last_words_to_say.exchange(nullptr);
  if (speak != nullptr && !in_forked_child()) speak();
}

// The disposition is the default again by now, so the signal ends the process as it would have.
void on_fatal_signal(int number) {
  say_last_words();
  raise(number);
}

void replace_handlers(void (*from)(int), void (*to)(int)) {
  for (const int number : fatal_signals) {
    struct sigaction action{};
    if (sigaction(number, nullptr, &action) != 0 || action.sa_handler != from) continue;
    action = {};
    action.sa_handler = to;
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    sigaction(number, &action, nullptr);
  }
}

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{-1, -1};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
    from = Descriptor(ends[0]);
    into = Descriptor(ends[1]);
    fcntl(from.get(), F_SETFL, O_NONBLOCK);
  }

  Descriptor from;
  Descriptor into;
};

int number_of(std::size_t stream) { return stream == 0 ? STDOUT_FILENO : STDERR_FILENO; }

Descriptor copy_of(int descriptor) { return Descriptor(fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)); }

}  // namespace

struct Redirection::State {
  std::array<Descriptor, 2> real{copy_of(STDOUT_FILENO), copy_of(STDERR_FILENO)};
  // The two streams, and one that interrupts a wait.
  std::array<Pipe, 3> pipes;
  std::vector<char> buffer = std::vector<char>(65536);
  bool active = false;
};

Redirection::Redirection(void (*last_words)()) : state_(std::make_unique<State>()) {
  State& state = *state_;
  const auto is_open = [](const Pipe& pipe) { return static_cast<bool>(pipe.from); };
  state.active = state.real[0] && state.real[1] && std::all_of(state.pipes.begin(), state.pipes.end(), is_open);
  if (!state.active) return;
  std::fflush(stdout);
  std::fflush(stderr);
  // So that a crash loses no whole line.
  static std::array<char, BUFSIZ> line_buffer{};
  std::setvbuf(stdout, line_buffer.data(), _IOLBF, line_buffer.size());
  for (std::size_t stream = 0; stream < state.real.size(); ++stream) {
    real_descriptors.at(stream) = state.real.at(stream).get();
    dup2(state.pipes.at(stream).into.get(), number_of(stream));
  }
  last_words_to_say = last_words;
  replace_handlers(SIG_DFL, &on_fatal_signal);
  lead_sanitizer_reports();
  call_when_a_sanitizer_kills(&say_last_words);
}

Redirection::~Redirection() { restore(); }

bool Redirection::active() const { return state_->active; }

void Redirection::restore() {
  if (!std::exchange(state_->active, false)) return;
  std::fflush(stdout);
  std::fflush(stderr);
  last_words_to_say = nullptr;
  replace_handlers(&on_fatal_signal, SIG_DFL);
  for (std::size_t stream = 0; stream < state_->real.size(); ++stream) {
    dup2(state_->real.at(stream).get(), number_of(stream));
    real_descriptors.at(stream) = number_of(stream);
  }
  lead_sanitizer_reports();
}

bool Redirection::wait() {
  const auto readable = [this](std::size_t pipe) { return pollfd{state_->pipes.at(pipe).from.get(), POLLIN, 0}; };
  std::array watched{readable(0), readable(1), readable(2)};
  poll(watched.data(), watched.size(), -1);
  return watched[2].revents == 0;
}

void Redirection::interrupt() { write_all(state_->pipes[2].into.get(), "x"); }

void Redirection::drain(FunctionRef<void(Stream, std::string_view)> take) {
  std::array watched{pollfd{state_->pipes[0].from.get(), POLLIN, 0}, pollfd{state_->pipes[1].from.get(), POLLIN, 0}};
  if (poll(watched.data(), watched.size(), 0) == 0) return;
  for (std::size_t stream = 0; stream < watched.size(); ++stream) {
    // No more than is there now, or a writer that never stops would keep the caller here.
    int waiting = 0;
    ioctl(watched.at(stream).fd, FIONREAD, &waiting);
    for (ssize_t left = waiting; left > 0;) {
      const ssize_t size = read(watched.at(stream).fd, state_->buffer.data(), state_->buffer.size());
      if (size <= 0) break;
      take(stream == 0 ? Stream::output : Stream::error, {state_->buffer.data(), static_cast<std::size_t>(size)});
      left -= size;
    }
  }
}

}  // namespace argosy::detail::platform
