#include "platform/worker_channel.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "platform/liveness_pipes.hpp"

namespace argosy::detail::platform {
namespace {

constexpr const char* mark = "_ARGOSY_WORKER";
constexpr const char* own_program = "/proc/self/exe";

using Buffer = std::array<char, 16384>;

std::array<Descriptor*, 8> all_of(Line& line) {
  return {&line.socket,      &line.lifeline,    &line.crash_report, &line.sanitizer_reports,
          &line.pipes.at(0), &line.pipes.at(1), &line.spools.at(0), &line.spools.at(1)};
}

Descriptor checked(Descriptor descriptor) {
  if (!descriptor) throw Error("cannot start a worker: " + std::generic_category().message(errno));
  return descriptor;
}

// Valgrind and emulators answer for the link, but not for an exec of it. After a rebuild only the link is right.
std::string program_path() {
  std::error_code error;
  const std::string path = std::filesystem::read_symlink(own_program, error).string();
  return error || path.ends_with(" (deleted)") ? own_program : path;
}

// -1 once the other side has gone.
ssize_t receive_some(int socket, std::string& received, int flags) {
  Buffer buffer;
  const ssize_t size = recv(socket, buffer.data(), buffer.size(), flags);
  if (size < 0 && (errno == EAGAIN || errno == EINTR)) return 0;
  if (size <= 0) return -1;
  received.append(buffer.data(), static_cast<std::size_t>(size));
  return size;
}

}  // namespace

Origin Origin::now() {
  Origin origin;
  std::ifstream command("/proc/self/cmdline");
  for (std::string word; std::getline(command, word, '\0');) origin.words.push_back(word);
  for (const auto& [name, value] : platform::environment())
    origin.environment.push_back(fmt::format("{}={}", name, value));
  std::error_code error;
  origin.directory = std::filesystem::current_path(error).string();
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error); !error && entry != end(entry);
       entry.increment(error)) {
    const int number = std::stoi(entry->path().filename());
    if (number > STDERR_FILENO && fcntl(number, F_GETFD) == 0) origin.descriptors.push_back(number);
  }
  return origin;
}

WorkerProcess::WorkerProcess(const Origin& origin, std::size_t run, bool capture) {
  Launch launch{program_path(), origin.words, origin.environment, origin.directory};
  launch.holds_interrupts = true;
  launch.passed = origin.descriptors;
  Pipe lifeline;
  lifeline_ = checked(std::move(lifeline.from));
  line_.lifeline = std::move(lifeline.into);
  std::array<int, 2> ends{-1, -1};
  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  Descriptor own_end = checked(Descriptor(ends[0]));
  line_.socket = Descriptor(ends[1]);
  line_.crash_report = checked(memory_file());
  line_.sanitizer_reports = checked(memory_file());
  for (std::size_t stream = 0; capture && stream < line_.pipes.size(); ++stream) {
    Pipe pipe(false);
    line_.pipes.at(stream) = checked(std::move(pipe.from));
    line_.spools.at(stream) = checked(memory_file());
    launch.streams.at(stream + 1) = pipe.into.get();
    pipe_inlets_.at(stream) = std::move(pipe.into);
  }
  std::string& variable = launch.environment.emplace_back(fmt::format("{}={} {}", mark, getpid(), run));
  for (const Descriptor* descriptor : all_of(line_)) {
    variable += fmt::format(" {}", descriptor->get());
    if (*descriptor) launch.passed.push_back(descriptor->get());
  }
  child_ = std::make_unique<Subprocess>(launch);
  line_.socket = std::move(own_end);
  line_.lifeline = Descriptor();
}

std::optional<ExitStatus> WorkerProcess::status() {
  const std::optional<ExitStatus> status = child().wait();
  if (!status || bytes_in_pipe(lifeline_.get()) == 0) return status;
  const auto now = std::chrono::steady_clock::now();
  ended_at_ = ended_at_.value_or(now);
  pollfd end{lifeline_.get(), 0, 0};
  return poll(&end, 1, 0) > 0 || now > *ended_at_ + helpers_patience ? status : std::nullopt;
}

std::optional<std::chrono::milliseconds> WorkerProcess::poll_time() {
  return ended_at_ ? std::chrono::milliseconds(5) : child().poll_time();
}

void WorkerProcess::send(std::string_view bytes) {
  unsent_ += bytes;
  if (unsent_.empty()) return;
  const ssize_t sent = ::send(line_.socket.get(), unsent_.data(), unsent_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  if (sent >= 0) {
    unsent_.erase(0, static_cast<std::size_t>(sent));
  } else if (errno != EAGAIN && errno != EINTR) {
    unsent_.clear();
  }
}

bool WorkerProcess::exchange(std::string& received) {
  send({});
  const ssize_t size = line_.socket ? receive_some(line_.socket.get(), received, MSG_DONTWAIT) : 0;
  if (size < 0) line_.socket = Descriptor();
  return size > 0;
}

void WorkerProcess::add_watches(std::vector<Watch>& watches, bool with_output) const {
  watches.push_back({line_.socket.get()});
  if (!ended_at_) watches.push_back(child_->watch());
  if (!unsent_.empty()) watches.push_back({line_.socket.get(), true});
  if (!with_output) return;
  for (const Descriptor& pipe : line_.pipes) watches.push_back({pipe.get()});
}

void WorkerProcess::drain_output(FunctionRef<void(Stream, std::string_view)> take) {
  for (const Stream stream : {Stream::output, Stream::error}) {
    const Descriptor& pipe = line_.pipes.at(static_cast<std::size_t>(stream));
    std::string bytes(pipe ? bytes_in_pipe(pipe.get()) : 0, '\0');
    const ssize_t size = bytes.empty() ? 0 : read(pipe.get(), bytes.data(), bytes.size());
    if (size > 0) take(stream, {bytes.data(), static_cast<std::size_t>(size)});
  }
}

std::string WorkerProcess::output_in_transit(Stream stream, std::size_t known) const {
  return read_from(line_.spools.at(static_cast<std::size_t>(stream)).get(), known);
}

std::optional<CrashReport> WorkerProcess::crash_report() const {
  const std::string bytes = read_from(line_.crash_report.get(), 0);
  if (bytes.size() < sizeof(Crash)) return std::nullopt;
  CrashReport words{{}, bytes.substr(sizeof(Crash))};
  std::memcpy(&words.death, bytes.data(), sizeof(Crash));
  words.death.note.back() = '\0';
  return words;
}

std::string WorkerProcess::sanitizer_reports() const { return read_from(line_.sanitizer_reports.get(), 0); }

ParentChannel* ParentChannel::get() {
  static ParentChannel* const instance = []() -> ParentChannel* {
    char* rest = std::getenv(mark);
    // A program that the worker has started before its run inherits the mark.
    if (rest == nullptr || std::strtol(rest, &rest, 10) != getppid()) return nullptr;
    auto* found = new ParentChannel;
    found->run_ = std::strtoul(rest, &rest, 10);
    for (Descriptor* descriptor : all_of(found->line_)) {
      *descriptor = Descriptor(static_cast<int>(std::strtol(rest, &rest, 10)));
      if (*descriptor) fcntl(descriptor->get(), F_SETFD, FD_CLOEXEC);
    }
    unsetenv(mark);
    return found;
  }();
  return instance;
}

Descriptor ParentChannel::claim_liveness_pipe() {
  write_all(line_.lifeline.get(), "x");
  return std::move(line_.lifeline);
}

void ParentChannel::send(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(line_.socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) exit_now(1);
    if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
  }
}

void ParentChannel::receive(std::string& received, bool wait) const {
  if (receive_some(line_.socket.get(), received, wait ? 0 : MSG_DONTWAIT) < 0) exit_now(1);
}

void ParentChannel::write_crash_report(const Crash& death) const {
  write_all(line_.crash_report.get(), {reinterpret_cast<const char*>(&death), sizeof death});
  const Descriptor map(open("/proc/self/maps", O_RDONLY | O_CLOEXEC));
  std::array<char, 1024> piece{};
  for (ssize_t size = 0; (size = read(map.get(), piece.data(), piece.size())) > 0;)
    write_all(line_.crash_report.get(), {piece.data(), static_cast<std::size_t>(size)});
}

}  // namespace argosy::detail::platform
