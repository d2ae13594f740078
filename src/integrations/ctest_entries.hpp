// Writes the script from which cmake/argosy-add-tests.cmake makes CTest's entries.
#pragma once

#include <argosy/reporter.hpp>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "plan/plan.hpp"
#include "settings/settings.hpp"

namespace argosy::detail {

/// Groups the selected tests into CTest entries. It takes the tests from the plan if that is enough, and otherwise from
/// the TestListed events of a run that lists the arguments.
class CTestEntries final : public Reporter {
 public:
  CTestEntries(const Plan& plan, const Settings& settings, Granularity granularity);

  /// Whether the argument suppliers must run, with this object as a reporter, before script() is called.
  [[nodiscard]] bool needs_arguments() const { return needs_arguments_; }

  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return false; }

  /// Returns CMake code that adds each entry and sets its properties.
  [[nodiscard]] std::string script() const;

 private:
  struct Class {
    const ClassDefinition* definition;
    std::size_t argument_parallelism;
    std::size_t test_parallelism;
    std::vector<bool> test_disabled;
    std::map<std::string_view, std::size_t> tests_by_name{};
  };

  struct Entry {
    std::string id;
    const Class* test_class;
    Location where;
    /// The user's patterns, narrowed to this entry. If there are none, the entry selects its tests by its id.
    std::set<std::string> patterns{};
    /// Indices into the tests of the class's definition.
    std::set<std::size_t> tests{};
    std::set<std::string> arguments{};
  };

  /// Adds the test to its entry. With `keeps_arguments_together`, all arguments of the test share one entry.
  void add(const Subject& test, bool keeps_arguments_together);
  /// Returns how many tests of the entry can run concurrently.
  [[nodiscard]] std::size_t processors_of(const Entry& entry) const;

  const Settings* settings_;
  Granularity granularity_;
  bool needs_arguments_;
  std::map<std::string_view, Class> classes_;
  std::vector<Entry> entries_;
  std::map<std::string, std::size_t> entries_by_id_;
};

}  // namespace argosy::detail
