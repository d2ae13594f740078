#include "cli/rerun.hpp"

#include <algorithm>
#include <set>

#include "cli/saved_runs.hpp"
#include "events/saved_run.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Returns true if the pattern, narrowed to the hook's class, still matches a test of that class.
bool matches_below_hook(const Pattern& pattern, const Subject& hook, const Definitions& definitions) {
  const ClassDefinition* found = definitions.find_class(hook.class_name);
  // A class that no longer exists keeps its pattern, which is then reported as matching nothing.
  if (found == nullptr) return true;
  if (pattern.argument && !found->has_supplier()) return false;
  const auto matches = [&](const TestDefinition& test) { return pattern.selects(*found, test); };
  return !pattern.test || std::ranges::any_of(found->tests, matches);
}

// Returns the patterns that select what both `pattern` and the subject select. No single pattern can do that for a
// nested class, so its tests are named one by one.
std::vector<std::string> narrow(const Pattern& pattern, const Subject& subject, const Definitions& definitions) {
  const ClassDefinition* definition = definitions.find_class(subject.class_name);
  if (subject.nested_class.empty() || definition == nullptr) return {pattern.narrowed_to(subject)};
  std::vector<std::string> narrowed;
  for (const std::size_t index : definition->tests_named(subject.nested_class)) {
    const TestDefinition& test = definition->tests[index];
    if (pattern.selects(*definition, test))
      narrowed.push_back(pattern.narrowed_to({subject.class_name, test.name, subject.argument}));
  }
  return narrowed;
}

std::string nothing_to_rerun_text(const RerunIds& ids) {
  if (ids.tests.empty() && ids.hooks.empty()) return "no test is selected: --failed-from found no failure to rerun";
  return "no test is selected: --failed-from found no failure to rerun among the tests that the patterns match";
}

}  // namespace

RerunSelection select_for_rerun(const std::vector<std::string>& files, const std::vector<Pattern>& wanted,
                                const Definitions& definitions) {
  RerunSelection selection;
  // No supplier runs for a class that has nothing to rerun, so only the reports can show that an argument exists.
  std::set<const Pattern*> unconfirmed;
  for (const Pattern& pattern : wanted) {
    if (pattern.argument) unconfirmed.insert(&pattern);
  }
  const auto on_event = [&](const Event& event) {
    if (const auto* start = event.as<RunStarted>()) selection.shards.emplace(start->shard, start->shards);
    if (const auto* test = event.as<TestFinished>(); test != nullptr && test->subject.argument)
      std::erase_if(unconfirmed, [&](const Pattern* pattern) { return pattern->admits(test->subject, definitions); });
  };
  for (const std::string& file : files) {
    const SavedRun run = read_saved_run(file, on_event);
    add_rerun_ids(run.record, run.end, selection.ids);
    if (run.end.is_cut_off) selection.warnings.push_back(cut_off_text(file) + ", so all tests run again");
  }

  const auto add = [&](const std::string& id, bool is_hook) {
    if (wanted.empty()) selection.patterns.emplace_back(id);
    for (const Pattern& pattern : wanted) {
      const OwnedSubject owned(id);
      const Subject subject = owned.view();
      if (id == run_id) {
        selection.patterns.push_back(pattern);
      } else if (pattern.admits(subject, definitions) &&
                 (!is_hook || matches_below_hook(pattern, subject, definitions))) {
        for (const std::string& text : narrow(pattern, subject, definitions)) selection.patterns.emplace_back(text);
      } else {
        continue;
      }
      unconfirmed.erase(&pattern);
    }
  };
  for (const std::string& id : selection.ids.tests) add(id, false);
  for (const std::string& id : selection.ids.hooks) add(id, true);
  if (selection.patterns.empty() && unconfirmed.empty())
    selection.errors.push_back(nothing_to_rerun_text(selection.ids));
  for (const Pattern* pattern : unconfirmed)
    selection.errors.push_back("no test in the reports of --failed-from matches " + in_quotes(pattern->text));
  return selection;
}

std::vector<std::string> describe_disabled_reruns(const RerunIds& ids, const Plan& plan) {
  std::vector<std::string> warnings;
  std::set<std::string> wanted;
  for (const std::string& id : ids.tests) {
    const OwnedSubject subject(id);
    wanted.insert(id_of({subject.view().class_name, subject.view().test, {}}));
  }
  for (const ClassPlan& planned : plan.classes) {
    for (const std::size_t test : planned.layout.tests) {
      if (!planned.test_disabled[test]) continue;
      const std::string id = id_of(planned.definition->subject_of(planned.definition->tests[test]));
      if (wanted.contains(id))
        warnings.push_back(id +
                           " did not pass, but is disabled and so does not run again; add --run-disabled to run it");
    }
  }
  return warnings;
}

}  // namespace argosy::detail
