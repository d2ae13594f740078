// Runs chosen Argosy classes through the real engine, inside a Catch2 test.
#pragma once

#include <argosy/argosy.hpp>

#include <catch2/catch.hpp>

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <vector>

using Strings = std::vector<std::string>;
using Catch::Contains;

struct Result {
  std::string status;
  /// The messages of its failures, without their places.
  Strings failures;
  Strings places;
  std::string skip_reason;
  std::string out;
  std::string err;
};

struct Run {
  int exit_code = 0;
  std::string out;
  std::string err;
  /// "passed Class/test/argument", for tests and failed hooks, in the order of the events.
  Strings results;
  std::map<std::string, Result> by_id;
  /// By hook id: what passing hooks printed, on both streams.
  std::map<std::string, std::string> kept;
  /// What the classes gave to trace().
  Strings trace;

  /// The one failure of that id. Throws where there is none or more.
  [[nodiscard]] std::string failure(const std::string& id) const;
  [[nodiscard]] Strings sorted_results() const;
};

/// With the classes' bases, and the TEST_CASEs of those names.
Run run_classes(const std::vector<const std::type_info*>& classes, const Strings& words, const Strings& cases = {});

template <class... Classes>
Run run(const Strings& words = {}, const Strings& cases = {}) {
  return run_classes({&typeid(Classes)...}, words, cases);
}

/// Runs `body` as the test "Body/test".
Run run_body(const std::function<void()>& body, const Strings& words = {});
/// The messages of the failures of `body`, joined by lines of dashes. Empty where it passed.
std::string failures_of(const std::function<void()>& body);

void trace(std::string step);

/// The environment of the next run. The real one has no say.
std::map<std::string, std::string>& variables();

/// A new, empty folder, removed with it.
struct Folder {
  Folder();
  ~Folder();
  std::string operator/(const std::string& name) const { return path + "/" + name; }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const;
  Strings names() const;

  std::string path;
};

/// Shows overlap without sleeping. A wait that is never met fails its test after a minute instead of hanging.
class Signals {
 public:
  void raise(const std::string& name);
  void await(const std::string& name, int count = 1);
  /// Returns once `count` have come.
  void meet(const std::string& name, int count);
  /// Counts those inside a section, and keeps the most.
  int enter(const std::string& section);
  void leave(const std::string& section);
  int inside(const std::string& section);
  int most(const std::string& section);
  void clear();

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::string, int> counts_;
  std::map<std::string, int> most_;
};

/// Cleared when a run starts.
Signals& signals();
