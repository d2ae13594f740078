// A random suite, described in the tests' own terms.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace property {

/// Empty for the run; then the positions of a class, an argument and a test.
using Path = std::vector<std::size_t>;

enum class Access { write, read, limit, isolate };
enum class Mode { by_default, concurrent, same_thread };

struct Use {
  Access access;
  /// Empty for isolation. The limit of "a" is 1, that of "b" 2, and so on.
  std::string name;
  /// On a class: 1 where it holds the lock, 2 where its arguments do, 3 where its tests do.
  std::size_t depth = 1;

  std::size_t limit() const { return static_cast<std::size_t>(name.at(0) - 'a') + 1; }
};

struct TestSpec {
  std::vector<Use> uses;
  Mode mode = Mode::by_default;
  /// Earlier tests.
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

  /// What a provider adds for an argument or a test.
  std::vector<Use> provided(const Path& path) const;
  /// Whether that scope's set-up, or that test, fails.
  bool fails(const Path& path) const;
  std::size_t children_of(const Path& path) const;

  /// The command line, without the program.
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

/// "C1/t2/0", or as much of it as there is.
std::string name_of(const Path& path);
Path child_of(Path path, std::size_t index);

/// From `first`, or the one that PROPERTY_SEED names.
std::vector<std::uint64_t> seeds(std::uint64_t first, std::size_t count);

}  // namespace property
