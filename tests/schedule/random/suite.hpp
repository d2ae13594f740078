// Generates a random suite from a seed. The description uses no type of Argosy's, so that the oracle need not either.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace property {

/// Identifies a scope by the positions of its class, its argument, any nested classes, and its test. Among the children
/// of an argument or a nested class, the tests come first and the nested classes after them. The run has the empty
/// path.
using Path = std::vector<std::size_t>;

/// The most nested classes that one test class has, at all depths together.
inline constexpr std::size_t most_nested_classes = 3;

enum class Access { write, read, limit, isolate, one_of };
enum class Mode { by_default, concurrent, same_thread };

struct Use {
  Access access;
  /// Is empty for isolation. As a limit, "a" has one permit, "b" has two, and so on. A pool has as many members.
  std::string name;
  /// For a lock that a class declares, says who holds it: 1 for the class, 2 for each argument, 3 for each test. A
  /// nested class exists once for each argument, so there 1 and 2 mean the same.
  std::size_t depth = 1;

  std::size_t limit() const { return static_cast<std::size_t>(name.at(0) - 'a') + 1; }
};

struct TestSpec {
  std::vector<Use> uses;
  Mode mode = Mode::by_default;
  /// The positions of the earlier tests on which this one depends.
  std::set<std::size_t> prerequisites;
};

/// A nested class, or the part of a test class that a nested class has too.
struct Body {
  std::vector<Use> uses;
  Mode mode = Mode::by_default;
  std::optional<std::size_t> parallel_tests;
  std::vector<TestSpec> tests;
  std::vector<Body> nested;
};

struct ClassSpec : Body {
  std::optional<std::size_t> parallel_arguments;
  bool stop_on_failure = false;
  bool has_provider = false;
  std::size_t arguments = 1;
};

struct Suite {
  explicit Suite(std::uint64_t suite_seed);

  /// Returns the locks that the provider adds for an argument or a test.
  std::vector<Use> provided(const Path& path) const;
  /// Whether that scope's set-up, or that test, fails.
  bool fails(const Path& path) const;
  std::size_t children_of(const Path& path) const;
  bool is_test(const Path& path) const;
  bool is_nested(const Path& path) const { return path.size() > 2 && !is_test(path); }
  /// Returns the class that the scope is, or for an argument or a test the innermost class that it lies in.
  const Body& body_at(const Path& path) const;
  const TestSpec& test_at(const Path& path) const { return body_at(path).tests[path.back()]; }
  /// Returns the id of a scope, such as "C1", "C1/*/0", "C1/N3.*/0" or "C1/N3.t2/0".
  std::string name_of(const Path& path) const;

  /// Returns the command line, without the program's name.
  std::vector<std::string> flags() const;

  std::uint64_t seed;
  std::vector<ClassSpec> classes;
  /// The members of each pool.
  std::map<std::string, std::vector<std::string>> pools;
  std::optional<std::size_t> jobs;
  std::optional<std::size_t> max_threads;
  std::optional<std::size_t> class_parallelism;
  std::size_t argument_parallelism = 1;
  std::size_t test_parallelism = 1;
  bool fail_fast = false;
  bool shuffle = false;
  bool has_failures = false;
};

Path child_of(Path path, std::size_t index);
Path parent_of(const Path& path);
/// Appends the positions in a name such as "N3.t2" to the path of an argument.
Path path_in(Path argument, const std::string& name);

/// Returns `count` seeds from `first` on, or only the seed in the environment variable PROPERTY_SEED if that is set.
/// PROPERTY_MAX_SEEDS lowers the count.
std::vector<std::uint64_t> seeds(std::uint64_t first, std::size_t count);

}  // namespace property
