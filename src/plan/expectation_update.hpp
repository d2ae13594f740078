// Works out how an expectations file has to change so that it describes the results of a run. It touches no file.
#pragma once

#include <argosy/reporter.hpp>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "plan/expectation_file.hpp"
#include "registry/definitions.hpp"

namespace argosy::detail {

/// Sums up the results of a run or a merge for each test, over all passes.
struct ObservedResults final : Reporter {
  struct Test {
    OwnedSubject subject;
    /// What the test did, whatever was expected of it. It is 0 if the test was only skipped or blocked.
    ResultKinds kinds = 0;
    /// The headline of its first failure.
    std::string headline;
  };

  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return false; }

  /// The tests that have a result, by id.
  std::map<std::string, Test> tests;
  /// The ids of the tests and hooks that have a failure which cannot be expected.
  std::set<std::string> not_expectable;
  std::size_t blocked_tests = 0;
  /// True if a test that has a result for one argument is certain to have one for each of its arguments.
  bool has_all_arguments = true;
};

struct ExpectationUpdate {
  /// All lines of the new file.
  std::vector<std::string> lines;
  std::size_t added = 0;
  std::size_t changed = 0;
  std::size_t removed = 0;
  /// Says what would still fail a run that uses the new file.
  std::vector<std::string> warnings;
};

/// Returns the file with as few changes as are needed to expect what was observed. Comments, `skip` lines and what the
/// file says about tests that did not run all stay as they are.
ExpectationUpdate update_expectations(const ExpectationFile& file, const ObservedResults& results,
                                      const Definitions& definitions);

}  // namespace argosy::detail
