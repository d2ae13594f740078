// The settings that shape a run.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "plan/expectation.hpp"

namespace argosy::detail {

inline constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

/// The durations that an earlier run recorded for classes, arguments and tests, by id.
using Durations = std::unordered_map<std::string, std::chrono::nanoseconds>;

struct Shard {
  /// Counts from 0.
  std::size_t index = 0;
  std::size_t count = 1;
};

/// The run options that a worker gets, which are all but the durations.
struct RunFlags {
  std::optional<std::size_t> jobs;
  std::optional<std::size_t> max_threads;
  std::optional<std::size_t> class_parallelism;
  std::size_t argument_parallelism = 1;
  std::size_t test_parallelism = 1;

  std::optional<std::size_t> forks;
  bool reuse_forks = true;
  bool fork_per_argument = false;
  /// The default time limit of a step. Zero means no limit.
  std::chrono::nanoseconds timeout{};
  std::chrono::nanoseconds timeout_grace = std::chrono::seconds(2);

  std::optional<Shard> shard;
  bool fail_fast = false;
  bool run_disabled = false;
  /// Whether --failed-from has made the selection.
  bool is_rerun = false;
  /// Runs the class's own steps, and lists the tests instead of running them.
  bool list_arguments = false;
  std::size_t repeat = 1;
  std::size_t retries = 0;
  std::size_t fixture_cache = 32;

  bool capture = true;
  /// Whether reporters get periodic tick events, for example to update a progress line.
  bool ticks = false;

  bool shuffle = false;
  std::chrono::nanoseconds jitter{};
  std::uint64_t seed = 0;

  /// The members of each pool, by the name of the pool.
  std::map<std::string, std::vector<std::string>> pools;
  /// The folder for attachments, or an empty string if there is none.
  std::string artifacts;
  /// The lines of the expectations file, in order.
  std::vector<TestExpectation> expectations;
};

struct RunOptions : RunFlags {
  Durations durations;
  /// True if nothing merges the reports of the shards, as under CTest and Bazel.
  bool shards_are_never_merged = false;

  /// Whether one shard gets all arguments of a class that has a reference, and so compares them itself. A rerun does
  /// that too, so that it can only pass once the arguments agree.
  [[nodiscard]] bool keeps_compared_classes_whole() const { return shards_are_never_merged || is_rerun; }
  [[nodiscard]] bool leaves_comparison_to_merge() const {
    return shard && shard->count > 1 && !keeps_compared_classes_whole();
  }

  [[nodiscard]] RunOptions without_durations() const { return {RunFlags(*this), {}}; }
};

}  // namespace argosy::detail
