// Captures what the tests print, and stores it with the scope that printed it.
//
// A write to a C++ stream happens on the writer's thread, so its scope is known. A write to descriptor 1 or 2 arrives
// through a pipe, which does not say who wrote. Such output goes to the only running scope, or to the run if several
// scopes are running. The pipes are therefore emptied whenever the set of running scopes changes.
#pragma once

#include <cstddef>
#include <mutex>
#include <string_view>

#include "platform/redirection.hpp"
#include "platform/service_thread.hpp"
#include "platform/standard_streams.hpp"
#include "platform/wakeup.hpp"
#include "scope/kept_output.hpp"
#include "scope/stream_buffers.hpp"

namespace argosy::detail {

/// Calls of set_running() and write() must not overlap. Neither waits long for the lock of a C stream, because the
/// holder of that lock may be waiting for the caller.
class Capture {
 public:
  /// Is told of each piece of output, and of the KeptOutput that it went to. `from_pipe` is false for the C++ streams.
  using Echo = void (*)(const KeptOutput&, platform::Stream, std::string_view bytes, bool from_pipe);

  /// `route` receives what is written to the C++ streams, and must call write() with the output of the thread's scope.
  Capture(KeptOutput& run_output, Route route, Echo echo);
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  /// Starting a thread to read the pipes costs more than a short run that prints nothing, so it is put off. Another
  /// thread must wait on these watches, and call start_reader() when they are ready or before it might block.
  [[nodiscard]] std::array<platform::Watch, 2> watches() const;
  void start_reader();
  /// Stops capturing the descriptors, for a process that has no thread to watch the pipes.
  void release_descriptors();

  /// Notes that `count` scopes are now running. `sole` is the output of the only one, and null unless `count` is 1.
  void set_running(std::size_t count, KeptOutput* sole);
  /// Stores bytes that were written to a C++ stream. `owner` is null if the thread has no scope.
  void write(KeptOutput* owner, platform::Stream stream, std::string_view bytes);
  /// Returns the text in `output`, and empties it.
  OutputText take(KeptOutput& output);

  /// Returns the text of a scope that will never end, including what is still in the pipes. Returns nothing if a
  /// crashed thread holds the mutex.
  OutputText copy_after_crash(KeptOutput& output);

 private:
  void drain();
  [[nodiscard]] KeptOutput& default_output() const {
    KeptOutput* sole = sole_;
    return sole != nullptr ? *sole : *run_output_;
  }

  // Guards every KeptOutput, and the pipes.
  std::mutex mutex_;
  KeptOutput* run_output_;
  Echo echo_;
  std::atomic<KeptOutput*> sole_ = nullptr;
  std::size_t running_ = 0;
  platform::Redirection redirection_;
  platform::ServiceThread reader_;
};

}  // namespace argosy::detail
