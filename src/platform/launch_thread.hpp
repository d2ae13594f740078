// Starts Argosy's child processes so that they never hold a descriptor of a test.
// linux/launch_thread.cpp explains the mechanism.
#pragma once

#include <memory>

namespace argosy::detail::platform {

/// Says that this program may start child processes while tests are running. A static constructor may call it.
void expect_child_processes();

/// While this object exists, Argosy's child processes are started from a thread that has none of the tests'
/// descriptors. It does nothing unless expect_child_processes() has been called. Construct it before any test runs, and
/// destroy it after all workers have ended. A process may have only one at a time.
class LaunchThread {
 public:
  LaunchThread();
  LaunchThread(const LaunchThread&) = delete;
  LaunchThread& operator=(const LaunchThread&) = delete;
  ~LaunchThread();

  /// What the code for each system keeps.
  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace argosy::detail::platform
