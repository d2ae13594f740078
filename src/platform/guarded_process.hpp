// A program that ends with all its descendants when asked to, or when this process dies.
//
// The kernel's parent-death signal follows the thread that forked, and reaches no grandchild. So a keeper process
// stands in between: it adopts the program's orphans, watches a lifeline, and does the stopping.
#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>

#include "platform/subprocess.hpp"

namespace argosy::detail::platform {

struct Account {
  uid_t user;
  gid_t group;
};

/// Empty unless this process runs as root. Throws an Error where there is no such user.
std::optional<Account> account_if_root(const std::string& name);

struct GuardOptions {
  std::optional<Account> account;
  int stop_signal;
  std::chrono::milliseconds stop_grace;
};

/// Thread-safe.
class GuardedProcess {
 public:
  /// Of the launch, only the program, words, environment and directory count. Throws an Error where it cannot start.
  GuardedProcess(const Launch& launch, const GuardOptions& keeping);
  GuardedProcess(const GuardedProcess&) = delete;
  GuardedProcess& operator=(const GuardedProcess&) = delete;
  ~GuardedProcess() { stop(); }

  [[nodiscard]] pid_t id() const { return id_; }
  /// Empty where it still runs after that time.
  std::optional<ExitStatus> wait(std::chrono::milliseconds longest = {});
  void stop();

  [[nodiscard]] std::size_t log_size() const;
  [[nodiscard]] std::string log(std::size_t offset) const { return read_from(log_.get(), offset); }

 private:
  void hear_keeper();

  Descriptor log_;
  Descriptor socket_;
  pid_t id_ = 0;
  std::mutex mutex_;
  pid_t keeper_ = 0;
  std::optional<ExitStatus> status_;
};

}  // namespace argosy::detail::platform
