// The teardowns that are owed, so that those which die with their process can be named.
#pragma once

#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace argosy::detail {

/// Thread-safe. Hooks go by their ids, and processes by their workers' numbers, with 0 for this one.
class PendingTeardowns {
 public:
  void note(std::size_t process, const std::string& hook, bool owed) {
    const std::lock_guard lock(mutex_);
    if (owed) {
      owed_.emplace(process, hook);
    } else {
      owed_.erase({process, hook});
    }
  }

  /// Those of one process, or with none those of all.
  std::vector<std::string> write_off(std::optional<std::size_t> process) {
    const std::lock_guard lock(mutex_);
    std::vector<std::string> hooks;
    std::erase_if(owed_, [&](const auto& debt) {
      const bool lost = process.value_or(debt.first) == debt.first;
      if (lost) hooks.push_back(debt.second);
      return lost;
    });
    return hooks;
  }

  /// Those of `hooks` that the process owes.
  std::vector<std::string> among(std::size_t process, std::vector<std::string> hooks) {
    const std::lock_guard lock(mutex_);
    std::erase_if(hooks, [&](const std::string& hook) { return !owed_.contains({process, hook}); });
    return hooks;
  }

 private:
  std::mutex mutex_;
  std::set<std::pair<std::size_t, std::string>> owed_;
};

}  // namespace argosy::detail
