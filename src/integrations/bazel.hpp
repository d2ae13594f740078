// Implements Bazel's protocol for test programs, which consists of environment variables and two marker files.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "settings/invocation.hpp"

namespace argosy::detail {

/// Returns all environment variables. Bazel's variables that are meant only for this process are also removed from the
/// real environment, so that no program that a test starts acts on them. Later calls still return them.
std::map<std::string, std::string> take_environment();

/// Returns the settings that Bazel's variables stand for. Throws an Error if only one of the shard count and the shard
/// index is set, or if one is out of range.
std::vector<SettingEntry> bazel_entries(const Invocation& invocation);

/// Adds Bazel's test filter, JUnit report, folder for artifacts and seed to the settings. Throws an Error if --shard
/// would replace the shard that Bazel has chosen.
void apply_bazel_variables(const Invocation& invocation, Settings& settings);

/// Creates the two files that Bazel looks for. The shard status file tells Bazel that this program supports shards. The
/// premature exit file exists until this object is destroyed, and Bazel fails a program that leaves it behind.
class BazelFiles {
 public:
  /// Throws an Error if a file cannot be written.
  explicit BazelFiles(const Invocation& invocation);
  BazelFiles(const BazelFiles&) = delete;
  BazelFiles& operator=(const BazelFiles&) = delete;
  ~BazelFiles();

 private:
  std::string premature_exit_file_;
};

}  // namespace argosy::detail
