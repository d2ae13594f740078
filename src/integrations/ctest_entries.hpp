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

/// It learns the tests from TestListed events.
class CTestEntries final : public Reporter {
 public:
  CTestEntries(const Plan& plan, const Settings& settings, Granularity granularity);

  /// Whether the suppliers must run. If not, the plan has told all.
  [[nodiscard]] bool needs_arguments() const { return needs_arguments_; }

  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return false; }

  [[nodiscard]] std::string script() const;

 private:
  struct Class {
    const ClassDefinition* definition;
    std::size_t argument_width;
    std::size_t test_width;
    std::vector<bool> test_disabled;
    std::map<std::string_view, std::size_t> tests_by_name{};
  };

  struct Entry {
    std::string id;
    const Class* owner;
    Location where;
    std::set<std::string> patterns{};
    std::set<std::size_t> tests{};
    std::set<std::string> arguments{};
  };

  void add(const Subject& test, bool keeps_arguments_together);
  [[nodiscard]] std::size_t processors_of(const Entry& entry) const;

  const Settings* settings_;
  Granularity granularity_;
  bool needs_arguments_;
  std::map<std::string_view, Class> classes_;
  std::vector<Entry> entries_;
  std::map<std::string, std::size_t> entries_by_id_;
};

}  // namespace argosy::detail
