// Generates a random suite from a seed. The description uses no type of Argosy's, so that the oracle need not either.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace property {

/// Identifies a scope by the positions of its class, its argument and its test. The run has the empty path.
using Path = std::vector<std::size_t>;

enum class Access { write, read, limit, isolate };
enum class Mode { by_default, concurrent, same_thread };

struct Use {
  Access access;
  /// Is empty for isolation. As a limit, "a" has one permit, "b" has two, and so on.
  std::string name;
  /// For a lock that a class declares, says who holds it: 1 for the class, 2 for each argument, 3 for each test.
  std::size_t depth = 1;

  std::size_t limit() const { return static_cast<std::size_t>(name.at(0) - 'a') + 1; }
};

struct TestSpec {
  std::vector<Use> uses;
  Mode mode = Mode::by_default;
  /// The positions of the earlier tests on which this one depends.
  std::set<std::size_t> prerequisites;
};

struct ClassSpec {
  std::vector<Use> uses;
  Mode mode = Mode::by_default;
  std::optional<std::size_t> parallel_arguments;
  std::optional<std::size_t> parallel_tests;
  bool stop_on_failure = false;
  bool has_provider = false;
  std::size_t arguments = 1;
  std::vector<TestSpec> tests;
};

struct Suite {
  explicit Suite(std::uint64_t suite_seed);

  /// Returns the locks that the provider adds for an argument or a test.
  std::vector<Use> provided(const Path& path) const;
  /// Whether that scope's set-up, or that test, fails.
  bool fails(const Path& path) const;
  std::size_t children_of(const Path& path) const;

  /// Returns the command line, without the program's name.
  std::vector<std::string> flags() const;

  std::uint64_t seed;
  std::vector<ClassSpec> classes;
  std::optional<std::size_t> jobs;
  std::optional<std::size_t> max_threads;
  std::optional<std::size_t> class_parallelism;
  std::size_t argument_parallelism = 1;
  std::size_t test_parallelism = 1;
  bool fail_fast = false;
  bool shuffle = false;
  bool has_failures = false;
};

/// Returns the id of a scope, such as "C1", "C1/*/0" or "C1/t2/0".
std::string name_of(const Path& path);
Path child_of(Path path, std::size_t index);

/// Returns `count` seeds from `first` on, or only the seed in the environment variable PROPERTY_SEED if that is set.
/// PROPERTY_MAX_SEEDS lowers the count.
std::vector<std::uint64_t> seeds(std::uint64_t first, std::size_t count);

}  // namespace property
