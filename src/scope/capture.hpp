// Takes what the tests print, and gives it to the scope that printed it.
#pragma once

#include <cstddef>
#include <mutex>
#include <string_view>

#include "platform/redirection.hpp"
#include "platform/service_thread.hpp"
#include "scope/kept_output.hpp"
#include "scope/stream_buffers.hpp"

namespace argosy::detail {

/// The C++ streams know their thread, and so their scope. The descriptors do not: what reaches them goes to the scope
/// that runs alone, and otherwise to the run. Calls of set_running() and write() must not overlap each other. Neither
/// waits long for a lock of the C streams, whose holder may be waiting for the caller.
class Capture {
 public:
  /// Is told of each piece, with the output that it went to. `from_pipe` is false for the C++ streams.
  using Echo = void (*)(const KeptOutput&, platform::Stream, std::string_view bytes, bool from_pipe);

  /// `route` gets what is written to the C++ streams, and calls write() with the thread's scope.
  Capture(KeptOutput& of_the_run, Route route, Echo echo);
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  /// The reader's thread costs more than a short run that prints nothing. So one other thread must watch the pipes, and
  /// call start_reader() when they are ready, or before it might block.
  [[nodiscard]] std::array<platform::Watch, 2> watches() const;
  void start_reader();
  /// Where there is no such thread: only the C++ streams are captured.
  void leave_the_descriptors() { redirection_.restore(); }

  /// `sole` is null unless `count` is 1.
  void set_running(std::size_t count, KeptOutput* sole);
  /// `owner` is null where the thread has no scope.
  void write(KeptOutput* owner, platform::Stream stream, std::string_view bytes);
  OutputText take(KeptOutput& output);

  /// For a scope that will never end. Empty where a dying thread holds the outputs.
  OutputText take_with_what_is_in_transit(KeptOutput& output);

 private:
  void drain();
  [[nodiscard]] KeptOutput& default_output() const {
    KeptOutput* sole = sole_;
    return sole != nullptr ? *sole : *of_the_run_;
  }

  // Guards every KeptOutput, and the pipes.
  std::mutex mutex_;
  KeptOutput* of_the_run_;
  Echo echo_;
  std::atomic<KeptOutput*> sole_ = nullptr;
  std::size_t running_ = 0;
  platform::Redirection redirection_;
  platform::ServiceThread reader_;
};

}  // namespace argosy::detail
