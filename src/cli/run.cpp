// Implements argosy::run, the public way to start a run.
#include <argosy/run.hpp>

#include <atomic>

#include "cli/program.hpp"
#include "context/access.hpp"
#include "integrations/bazel.hpp"
#include "platform/cores.hpp"
#include "platform/parent_channel.hpp"
#include "platform/standard_streams.hpp"
#include "scope/exit_guard.hpp"
#include "text/escapes.hpp"
#include "workers/child/worker.hpp"

namespace argosy {
namespace {

using detail::platform::Stream;

class StreamSink final : public Sink {
 public:
  explicit StreamSink(Stream stream) : stream_(stream) {}

  void write(std::string_view text) override { failed_ = !detail::platform::write(stream_, text) || failed_; }
  [[nodiscard]] std::size_t terminal_width() const override { return detail::platform::terminal_width(stream_); }
  [[nodiscard]] bool failed() const { return failed_; }

 private:
  Stream stream_;
  bool failed_ = false;
};

std::vector<detail::SettingEntry> entries_of(const Defaults& defaults) {
  std::vector<detail::SettingEntry> entries;
  for (const auto& [key, value] : detail::Access::settings(defaults))
    entries.push_back({key, value, "the program's default for " + detail::escape_for_one_line(key)});
  return entries;
}

}  // namespace

Defaults& Defaults::jobs(detail::Count count) { return set("jobs", std::to_string(count.value)); }

Defaults& Defaults::set(std::string_view key, std::string_view value) {
  settings_.push_back({std::string(key), std::string(value)});
  return *this;
}

int run(int argc, const char* const* argv) { return run(argc, argv, Defaults()); }

int run(int argc, const char* const* argv, const Defaults& defaults) {
  static std::atomic<bool> running = false;
  StreamSink out(Stream::output);
  StreamSink err(Stream::error);
  if (running.exchange(true)) {
    err.write("error: argosy::run was called during a run\n");
    return detail::exit_usage;
  }
  static std::size_t runs = 0;
  ++runs;
  // A worker returns from here too, so that the program's main function can undo what it has set up.
  if (const detail::platform::ParentChannel* parent = detail::platform::ParentChannel::get()) {
    if (parent->run_number() == runs) detail::run_as_worker(*parent);
    running = false;
    return detail::exit_passed;
  }
  detail::platform::occupy_closed_streams();
  detail::set_exit_forbidden(true);
  const int code = detail::run_program({{argv, argv + argc},
                                        detail::take_environment(),
                                        entries_of(defaults),
                                        detail::collect_declarations(),
                                        out,
                                        err,
                                        {},
                                        runs,
                                        [&out] { return out.failed(); }});
  detail::set_exit_forbidden(false);
  running = false;
  if (!out.failed()) return code;
  err.write("error: the standard output could not be written\n");
  return code == detail::exit_passed ? detail::exit_failed : code;
}

std::size_t usable_cores() { return detail::platform::usable_cores(); }

}  // namespace argosy
