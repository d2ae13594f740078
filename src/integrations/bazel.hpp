// Bazel's protocol for test programs, which is made of variables.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "cli/program.hpp"

namespace argosy::detail {

/// The environment. Those of Bazel's variables that are meant for this process alone leave the real one, so that no
/// program that a test starts acts on them. Later calls still have them.
std::map<std::string, std::string> take_environment();

/// The settings that its variables stand for. Throws an Error for a pair that is half set or out of range.
std::vector<Entry> bazel_entries(const Invocation& invocation);

/// Adds its filter, its report and its seed. Throws an Error where --shard would undo its shards.
void add_bazel_wishes(const Invocation& invocation, Settings& settings);

/// Declares that shards are understood, and keeps the file that fails a premature exit while it lives.
class BazelFiles {
 public:
  /// Throws an Error where one cannot be written.
  explicit BazelFiles(const Invocation& invocation);
  BazelFiles(const BazelFiles&) = delete;
  BazelFiles& operator=(const BazelFiles&) = delete;
  ~BazelFiles();

 private:
  std::string premature_exit_;
};

}  // namespace argosy::detail
