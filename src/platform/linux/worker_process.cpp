#include "platform/worker_process.hpp"

#include <argosy/error.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "platform/environment.hpp"
#include "platform/forks.hpp"
#include "platform/linux/liveness_pipes.hpp"
#include "platform/linux/subprocess.hpp"
#include "platform/linux/worker_channel.hpp"
#include "platform/process.hpp"

namespace argosy::detail::platform {
namespace {

Descriptor require_for_worker(Descriptor descriptor) {
  if (!descriptor) throw Error("cannot start a worker: " + std::generic_category().message(errno));
  return descriptor;
}

// Under Valgrind or an emulator, reading the link gives the test program, but executing the link would start the tool.
// So the link's target is preferred. If the test program has been rebuilt during the run, the target is another file,
// and only the link still leads to the running program.
std::string own_executable_path() {
  constexpr const char* link = "/proc/self/exe";
  std::error_code error;
  const std::string target = std::filesystem::read_symlink(link, error).string();
  return error || target.ends_with(" (deleted)") ? link : target;
}

}  // namespace

StartupState StartupState::current() {
  StartupState startup;
  std::ifstream command_line("/proc/self/cmdline");
  for (std::string argument; std::getline(command_line, argument, '\0');) startup.arguments.push_back(argument);
  // Otherwise its descriptor would be listed below, and a worker would inherit whatever has that number later.
  command_line.close();
  for (const auto& [name, value] : platform::environment())
    startup.environment.push_back(fmt::format("{}={}", name, value));
  std::error_code error;
  startup.directory = std::filesystem::current_path(error).string();
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error); !error && entry != end(entry);
       entry.increment(error)) {
    const int number = std::stoi(entry->path().filename());
    // The flags are 0 if the descriptor stays open at an exec.
    if (number > STDERR_FILENO && fcntl(number, F_GETFD) == 0) startup.inherited_handles.push_back(number);
  }
  return startup;
}

struct WorkerProcess::State {
  WorkerChannel channel;
  // These stay open here too. Otherwise the pipes would always look ready once the worker has closed its streams.
  std::array<Descriptor, 2> output_write_ends;
  // The read end of the worker's LivenessPipes::owner_and_helpers.
  Descriptor liveness_pipe;
  // When status() first found that the worker had ended and had helper processes.
  std::optional<std::chrono::steady_clock::time_point> cleanup_start;
  std::string unsent;
  std::unique_ptr<Subprocess> child;
};

WorkerProcess::WorkerProcess(const StartupState& startup, std::size_t run_number, bool capture)
    : state_(std::make_unique<State>()) {
  // Until the worker has started, the channel holds the worker's ends of the socket and of the liveness pipe.
  WorkerChannel& channel = state_->channel;
  channel.run_number = run_number;
  channel.note_blocked_interrupts();
  Pipe liveness_pipe;
  state_->liveness_pipe = require_for_worker(std::move(liveness_pipe.read_end));
  channel.liveness_pipe = std::move(liveness_pipe.write_end);
  std::array<int, 2> socket_ends{-1, -1};
  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, socket_ends.data());
  Descriptor own_socket_end = require_for_worker(Descriptor(socket_ends[0]));
  channel.socket = Descriptor(socket_ends[1]);
  channel.crash_report = require_for_worker(memory_file());
  channel.sanitizer_reports = require_for_worker(memory_file());
  channel.fork_mailbox = require_for_worker(memory_file());

  SubprocessOptions options{.blocks_interrupts = true};
  for (std::size_t stream = 0; capture && stream < channel.output_pipes.size(); ++stream) {
    Pipe pipe(Pipe::Reads::non_blocking);
    channel.output_pipes.at(stream) = require_for_worker(std::move(pipe.read_end));
    channel.spool_files.at(stream) = require_for_worker(memory_file());
    options.streams.at(STDOUT_FILENO + stream) = pipe.write_end.get();
    state_->output_write_ends.at(stream) = std::move(pipe.write_end);
  }
  for (const std::intptr_t handle : startup.inherited_handles)
    options.passed_descriptors.push_back(static_cast<int>(handle));
  for (const Descriptor* descriptor : channel.descriptors()) {
    if (*descriptor) options.passed_descriptors.push_back(descriptor->get());
  }

  Program program{own_executable_path(), startup.arguments, startup.environment, startup.directory};
  program.environment.push_back(channel.environment_entry());
  state_->child = std::make_unique<Subprocess>(program, options);
  channel.socket = std::move(own_socket_end);
  channel.liveness_pipe = Descriptor();
}

WorkerProcess::~WorkerProcess() = default;

void WorkerProcess::send(std::string_view bytes) {
  std::string& unsent = state_->unsent;
  unsent += bytes;
  if (unsent.empty()) return;
  const ssize_t sent = ::send(state_->channel.socket.get(), unsent.data(), unsent.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  if (sent >= 0) {
    unsent.erase(0, static_cast<std::size_t>(sent));
  } else if (errno != EAGAIN && errno != EINTR) {
    unsent.clear();
  }
}

bool WorkerProcess::exchange(std::string& received) {
  send({});
  WorkerChannel& channel = state_->channel;
  if (!channel.socket) return false;
  const WorkerChannel::Received outcome = channel.receive(received, false);
  if (outcome == WorkerChannel::Received::closed) channel.socket = Descriptor();
  return outcome == WorkerChannel::Received::some;
}

void WorkerProcess::add_watches(std::vector<Watch>& watches, bool with_output) const {
  const WorkerChannel& channel = state_->channel;
  watches.push_back({channel.socket.get()});
  if (!state_->cleanup_start) watches.push_back(state_->child->watch());
  if (!state_->unsent.empty()) watches.push_back({channel.socket.get(), true});
  if (!with_output) return;
  for (const Descriptor& pipe : channel.output_pipes) watches.push_back({pipe.get()});
}

std::optional<std::chrono::milliseconds> WorkerProcess::poll_interval() const {
  return state_->cleanup_start ? std::chrono::milliseconds(5) : state_->child->poll_interval();
}

void WorkerProcess::drain_output(FunctionRef<void(Stream, std::string_view)> take) {
  for (const Stream stream : {Stream::output, Stream::error}) {
    const Descriptor& pipe = state_->channel.output_pipes.at(static_cast<std::size_t>(stream));
    std::string bytes(pipe ? bytes_in_pipe(pipe.get()) : 0, '\0');
    const ssize_t size = bytes.empty() ? 0 : read(pipe.get(), bytes.data(), bytes.size());
    if (size > 0) take(stream, {bytes.data(), static_cast<std::size_t>(size)});
  }
}

std::string WorkerProcess::unsent_output(Stream stream, std::size_t bytes_received) const {
  return read_from(state_->channel.spool_files.at(static_cast<std::size_t>(stream)).get(), bytes_received);
}

std::optional<CrashReport> WorkerProcess::crash_report() const {
  const std::string bytes = read_from(state_->channel.crash_report.get(), 0);
  if (bytes.size() < sizeof(Crash)) return std::nullopt;
  CrashReport report{{}, bytes.substr(sizeof(Crash))};
  std::memcpy(&report.crash, bytes.data(), sizeof(Crash));
  // The worker's memory may have been damaged, so the note is not trusted to end.
  report.crash.note.back() = '\0';
  return report;
}

bool WorkerProcess::has_uncollected_fork_failure() const {
  return saved_mailbox_has_message(read_from(state_->channel.fork_mailbox.get(), 0));
}

std::string WorkerProcess::sanitizer_reports() const { return read_from(state_->channel.sanitizer_reports.get(), 0); }

bool WorkerProcess::has_exited() { return state_->child->wait().has_value(); }

std::optional<ExitStatus> WorkerProcess::status() {
  const std::optional<ExitStatus> status = state_->child->wait();
  if (!status) return std::nullopt;
  const bool has_helpers = bytes_in_pipe(state_->liveness_pipe.get()) > 0;
  if (!has_helpers) return status;
  const auto now = std::chrono::steady_clock::now();
  const auto cleanup_start = state_->cleanup_start.value_or(now);
  state_->cleanup_start = cleanup_start;
  // With no events asked for, poll() reports only that the last write end has been closed.
  pollfd all_ended{state_->liveness_pipe.get(), 0, 0};
  return poll(&all_ended, 1, 0) > 0 || now > cleanup_start + cleanup_time_limit ? status : std::nullopt;
}

void WorkerProcess::kill() { state_->child->kill(); }

bool WorkerProcess::is_debugged() const { return platform::is_debugged(state_->child->id()); }

}  // namespace argosy::detail::platform
