// Keeps what the tests of classes with a reference gave to CHECK_AGREES, and decides which results are compared.
//
// The record takes the events of one run, or those of several saved runs in turn. Results are compared if they belong
// to the same program, test and pass. Two runs that both have a result for the same argument are separate runs of that
// test and not parts of one, so they are not compared with each other.
#pragma once

#include <argosy/reporter.hpp>

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "events/events.hpp"
#include "results/agreement.hpp"

namespace argosy::detail {

/// What a shard says if it leaves values for the merge to compare.
inline constexpr std::string_view shard_does_not_compare =
    "a shard does not compare the values of CHECK_AGREES: give the JSON reports of all shards to --merge";

struct Disagreement {
  /// The class and the test, without an argument.
  OwnedSubject test;
  Failure failure;
  /// The pass whose values differ, or 0 if the run has only one.
  std::size_t pass = 0;
};

/// Returns true for a warning that values were not compared.
bool is_about_missing_comparison(std::string_view warning);

struct AgreementFindings {
  std::vector<Disagreement> differences;
  std::vector<std::string> warnings;
};

class AgreementRecord {
 public:
  AgreementRecord() = default;
  // The values point into `texts_`.
  AgreementRecord(const AgreementRecord&) = delete;
  AgreementRecord& operator=(const AgreementRecord&) = delete;
  AgreementRecord(AgreementRecord&&) = default;
  AgreementRecord& operator=(AgreementRecord&&) = default;
  ~AgreementRecord() = default;

  void on_event(const Event& event);

  /// Returns the differences and the warnings that no event has reported yet.
  [[nodiscard]] AgreementFindings compare() const;
  /// Returns the warning of a shard that leaves its values to the merge, unless it has none or has warned already.
  [[nodiscard]] AgreementFindings leave_to_merge() const;

  /// Returns, for each test that gave values, an argument with which it passed: the reference if possible. The keys are
  /// ids without an argument. `will_run_again` holds the ids of results that do not count.
  [[nodiscard]] std::map<std::string, std::string> passed_arguments(const std::set<std::string>& will_run_again) const;

 private:
  struct Run {
    std::string program;
    bool is_shard = false;
    /// True once a run that is no shard has ended, which means that it has compared its own results.
    bool has_compared = false;
  };

  /// The results of one test in one pass of one run.
  struct Part {
    std::size_t run;
    std::vector<GivenValues> arguments;
  };

  struct TestPass {
    std::string program;
    std::string test;
    std::size_t pass;

    auto operator<=>(const TestPass&) const = default;
  };

  struct Results {
    std::string reference;
    bool has_values = false;
    std::vector<Part> parts;
  };

  void add(const TestFinished& result);
  const std::string* shared(const std::string& text) { return &*texts_.insert(text).first; }
  /// Joins the parts that belong together, and leaves out each that its own run has compared and that joins no other.
  [[nodiscard]] std::vector<std::vector<const GivenValues*>> sets_to_compare(const Results& results) const;

  std::vector<Run> runs_;
  std::size_t pass_ = 1;
  bool has_passes_ = false;
  /// Each text is stored once, so arguments and passes that agree cost no memory for their values.
  std::set<std::string> texts_;
  std::map<TestPass, Results> results_;
  /// The program and the id of each test whose difference has been reported.
  std::set<std::pair<std::string, std::string>> reported_tests_;
  std::set<std::string, std::less<>> reported_warnings_;
};

}  // namespace argosy::detail
