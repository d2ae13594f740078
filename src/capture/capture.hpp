// Takes what the tests print, and gives it to the scope that printed it.
#pragma once

#include <memory>
#include <mutex>
#include <string_view>
#include <thread>
#include <vector>

#include "capture/kept_output.hpp"
#include "platform/redirection.hpp"

namespace argosy::detail {

/// The C++ streams know their thread, and so their scope. The descriptors do not: what reaches them goes to the scope
/// that runs alone, and otherwise to the run. Calls of set_sole() and write() must not overlap each other.
class Capture {
 public:
  struct Hooks {
    /// Gets what is written to std::cout, cerr and clog, and calls write() with the thread's scope.
    void (*route)(platform::Stream, std::string_view);
    void (*last_words)();
  };

  Capture(KeptOutput& of_the_run, Hooks hooks);
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  /// Null where none or several run. `after_idle` says that none ran until now, so that no scope has output in the
  /// pipes.
  void set_sole(KeptOutput* sole, bool after_idle);
  /// `owner` is null where the thread has no scope.
  void write(KeptOutput* owner, platform::Stream stream, std::string_view bytes);
  OutputText take(KeptOutput& output);

  /// For a dying process: keeps all outputs as they are from here on. False where they are in use, and must not be
  /// read.
  bool freeze();

 private:
  class Router;

  void drain();

  // Guards every KeptOutput, and the pipes.
  std::mutex mutex_;
  KeptOutput* of_the_run_;
  KeptOutput* sole_ = nullptr;
  platform::Redirection redirection_;
  std::thread reader_;
  std::vector<std::unique_ptr<Router>> routers_;
};

/// While it lives, what this thread writes to the C++ streams is not captured.
class Uncaptured {
 public:
  Uncaptured();
  Uncaptured(const Uncaptured&) = delete;
  Uncaptured& operator=(const Uncaptured&) = delete;
  ~Uncaptured();
};

/// Gives up after a moment, since the dying thread may hold the mutex itself.
bool lock_for_good(std::mutex& mutex);

}  // namespace argosy::detail
