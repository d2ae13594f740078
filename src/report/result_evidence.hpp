// Collects attachments and measurements, which are events of their own, until the result that they belong to arrives.
#pragma once

#include <list>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "report/result.hpp"

namespace argosy::detail {

/// What one test or hook has attached and recorded.
struct ResultEvidence {
  struct Attachment {
    std::string name;
    std::string path;
    std::size_t attempt;
  };

  struct Measurement {
    std::string name;
    std::string unit;
    double value;
    std::size_t attempt;

    /// Returns the name with the unit, such as "load (ms)".
    [[nodiscard]] std::string label() const { return unit.empty() ? name : name + " (" + unit + ")"; }
  };

  OwnedSubject subject;
  /// Step::test if the subject is a test, and otherwise the hook.
  Step step = Step::test;
  /// The files of all attempts, each only once.
  std::list<Attachment> attachments;
  /// For each name and unit, the last value of the last attempt. They are in the order in which the names first came.
  std::vector<Measurement> measurements;

  [[nodiscard]] std::string id() const { return result_id(subject.view(), step == Step::test, step); }
  /// Returns a line for each attachment, with its name and its path. The text does not end with a line feed.
  [[nodiscard]] std::string attachments_text() const;
  /// The same for each measurement, with its name, its unit and its exact value.
  [[nodiscard]] std::string measurements_text() const;
};

/// A report may be finished after a crash, when freeing memory can block: see text/piecewise.hpp. So the collector
/// hands out copies, and frees only the evidence of a test that has passed.
class EvidenceCollector {
 public:
  void on(const Attached& event);
  void on(const Measured& event);

  [[nodiscard]] bool empty() const { return pending_.empty(); }
  /// Returns what belongs to the result, and forgets it.
  ResultEvidence take(const Result& result);
  /// If the event ends a pass or the run, returns what belongs to no result, and forgets it. That is mostly the
  /// evidence of hooks that have passed.
  std::vector<ResultEvidence> take_rest_at(const Event& event);

 private:
  struct Pending {
    ResultEvidence evidence;
    std::set<std::string, std::less<>> paths;
    // The position of each name and unit among the measurements.
    std::map<std::pair<std::string, std::string>, std::size_t> positions;
  };

  Pending& pending_for(const Subject& subject, Step step);

  // They are kept by the id of the result.
  std::map<std::string, Pending> pending_;
  std::multimap<std::string, Pending> taken_;
};

}  // namespace argosy::detail
