// Runs chosen Argosy classes through the real engine, inside a Catch2 test.
#pragma once

#include <argosy/argosy.hpp>

#include "support/catch.hpp"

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
  /// A line such as "passed Class/test/argument" for each test and each failed hook, in the order of the events.
  Strings results;
  std::map<std::string, Result> by_id;
  /// What each passing hook printed on both streams, by the id of the hook.
  std::map<std::string, std::string> kept;
  /// What the classes gave to trace().
  Strings trace;

  /// Returns the message of the only failure of that id. Throws if there is none, or more than one.
  [[nodiscard]] std::string failure(const std::string& id) const;
  [[nodiscard]] Strings sorted_results() const;
};

/// Runs the classes, with their bases and their nested classes, and the TEST_CASEs that `cases` names. `words` is the
/// command line.
Run run_classes(const std::vector<const std::type_info*>& classes, const Strings& words, const Strings& cases = {});

template <class... Classes>
Run run(const Strings& words = {}, const Strings& cases = {}) {
  return run_classes({&typeid(Classes)...}, words, cases);
}

/// Runs `body` as the test "Body/test".
Run run_body(const std::function<void()>& body, const Strings& words = {});
/// Returns the messages of the failures of `body`, joined by lines of dashes. The text is empty if `body` passed.
std::string failures_of(const std::function<void()>& body);

void trace(std::string step);

/// Returns the environment variables for the next run, which does not see the real environment.
std::map<std::string, std::string>& variables();

/// A new, empty folder that is removed when this object is destroyed.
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

/// Lets tests show that steps overlap, without sleeping. A wait that never ends fails its test after a minute.
class Signals {
 public:
  void raise(const std::string& name);
  void await(const std::string& name, int count = 1);
  /// Returns once `count` threads have called it with this name.
  void meet(const std::string& name, int count);
  /// Returns how many threads are now inside the section. most() returns the highest such number.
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

/// Returns the signals of the current run. They are cleared when a run starts.
Signals& signals();
