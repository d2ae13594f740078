#include "platform/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdio_ext.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "platform/descriptors.hpp"
#include "platform/signals.hpp"

namespace argosy::detail::platform {
namespace {

// Also keeps a closed pipe from raising a signal in the flush.
int write_after_flushing(std::FILE* buffered, int descriptor, std::string_view text) {
  const sigset_t raised_by_writes = signal_set(std::array{SIGPIPE, SIGXFSZ});
  const BlockedSignals blocked(raised_by_writes);
  const bool flush_failed = buffered != nullptr && std::fflush(buffered) != 0;
  int error = 0;
  while (!text.empty() && error == 0) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      error = errno;
    }
  }
  const timespec no_wait{};
  if (error != 0 || flush_failed) sigtimedwait(&raised_by_writes, nullptr, &no_wait);
  return error;
}

}  // namespace

constinit std::array<std::atomic<int>, 2> real_descriptors{STDOUT_FILENO, STDERR_FILENO};

int write_all(int descriptor, std::string_view text) { return write_after_flushing(nullptr, descriptor, text); }

std::map<std::string, std::string> environment() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view text(*entry);
    const std::size_t equals = text.find('=');
    if (equals != std::string_view::npos) variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

std::optional<std::string> variable(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

void set_variable(const std::string& name, const std::optional<std::string>& value) {
  value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
}

std::size_t terminal_width(Stream stream) {
  constexpr std::size_t usual_width = 80;
  winsize size{};
  if (ioctl(real_descriptor(stream), TIOCGWINSZ, &size) != 0) return 0;
  return size.ws_col > 0 ? size.ws_col : usual_width;
}

bool write(Stream stream, std::string_view text) {
  std::FILE* const buffered = stream == Stream::output ? stdout : stderr;
  const int descriptor = real_descriptor(stream);
  return write_after_flushing(descriptor <= STDERR_FILENO ? buffered : nullptr, descriptor, text) == 0;
}

void write_in_handler(Stream stream, std::string_view text) { write_all(real_descriptor(stream), text); }

bool has_unflushed_output() { return __fpending(stdout) > 0; }

bool try_to_flush_output() {
  if (ftrylockfile(stdout) != 0) return false;
  std::fflush(stdout);
  funlockfile(stdout);
  return true;
}

void occupy_closed_streams() {
  for (int number = STDIN_FILENO; number <= STDERR_FILENO; ++number) {
    if (fcntl(number, F_GETFD) == -1) open("/dev/null", O_RDONLY);
  }
}

void exit_now(int code) { std::_Exit(code); }

long process_id() { return getpid(); }

bool is_debugged(long process) {
  std::ifstream status("/proc/" + (process == process_id() ? "self" : std::to_string(process)) + "/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("TracerPid:")) return !line.ends_with("\t0");
  }
  return false;
}

}  // namespace argosy::detail::platform
