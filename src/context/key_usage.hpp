// Finds the keys that were given with -D and that no process of the run has read, because such a key is probably
// mistyped.
#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace argosy::detail {

/// Thread-safe.
class KeyUsage {
 public:
  using Listener = std::function<void(const std::string& key, bool is_given_list)>;

  /// Sets the function that gets each key when it is first read, and again when it is first read as a given list. A
  /// worker uses it to tell its parent process. Call this before any key is read.
  void on_first_read(Listener listener) { listener_ = std::move(listener); }

  /// Records that this process or one of its workers has asked for the key, whether or not the key has a value.
  /// `is_given_list` says that the value is read as a list, and comes from -D or from an environment variable.
  void note_read(std::string_view key, bool is_given_list = false);
  /// Records that a process has ended in the middle of its work, so that it is not known what it would have read.
  void note_lost_process();

  /// Returns true if such a list has been read. A supplier may then have given fewer arguments than usual.
  [[nodiscard]] bool has_read_a_given_list() const;

  /// Returns a warning for each of the keys that has not been read. Returns none if a process was lost.
  [[nodiscard]] std::vector<std::string> describe_unread(const std::vector<std::string>& keys) const;

 private:
  Listener listener_;
  mutable std::mutex mutex_;
  // The keys are in the form of normalized_key().
  std::set<std::string> read_;
  bool has_read_a_given_list_ = false;
  bool has_lost_a_process_ = false;
};

}  // namespace argosy::detail
