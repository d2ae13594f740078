#include "cli/rerun.hpp"

#include <algorithm>
#include <map>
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

// Returns the patterns for what must run again of the test or hook `id`, as far as `pattern` selects it. `is_confirmed`
// says that the reports have an argument that the pattern matches, or that it names none.
std::vector<std::string> wanted_part_of(const std::string& id, bool is_hook, const Pattern& pattern, bool is_confirmed,
                                        const Definitions& definitions) {
  if (id == run_id) return {pattern.text};
  const OwnedSubject owned(id, is_hook);
  Subject subject = owned.view();
  if (is_hook && subject.argument == agreement_name) {
    subject.argument.reset();
    // A difference names no argument, so it cannot show that the pattern's argument exists.
    if ((is_confirmed || pattern.names_agreement) && pattern.admits(subject, definitions)) return {id};
    return {};
  }
  if (!pattern.admits(subject, definitions) || (is_hook && !matches_below_hook(pattern, subject, definitions)))
    return {};
  return narrow(pattern, subject, definitions);
}

// Returns true if the reports lack some shard of a run.
bool lack_a_shard(const std::set<std::pair<std::size_t, std::size_t>>& shards) {
  std::map<std::size_t, std::size_t> seen;
  for (const auto& [shard, count] : shards) ++seen[count];
  return std::ranges::any_of(seen, [](const auto& entry) { return entry.second < entry.first; });
}

// A test that runs again for one argument needs another to be compared with. Without it, a repaired argument could pass
// with values that differ. Returns the ids of those further tests.
std::set<std::string> tests_to_compare_with(const RerunSelection& selection, const std::vector<Pattern>& wanted,
                                            const AgreementRecord& agreement, const Definitions& definitions) {
  const std::map<std::string, std::string> passed = agreement.passed_arguments(selection.ids.tests);
  const bool lacks_results = lack_a_shard(selection.shards);
  std::set<std::string> further;
  for (const std::string& id : selection.ids.tests) {
    const OwnedSubject owned(id, false);
    Subject test = owned.view();
    const ClassDefinition* definition = definitions.find_class(test.class_name);
    if (definition == nullptr || !definition->options.reference || !test.argument) continue;
    const auto admits = [&](const Pattern& pattern) { return pattern.admits(test, definitions); };
    if (!wanted.empty() && std::ranges::none_of(wanted, admits)) continue;
    test.argument.reset();
    const auto found = passed.find(id_of(test));
    if (found != passed.end() && (!lacks_results || found->second == definition->options.reference)) {
      test.argument = found->second;
    } else if (!lacks_results) {
      continue;
    }
    // If another shard may know the values and the reference, the id has no argument, and so selects them all.
    further.insert(id_of(test));
  }
  return further;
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
  AgreementRecord agreement;
  const auto on_event = [&](const Event& event) {
    agreement.on_event(event);
    if (const auto* start = event.as<RunStarted>()) selection.shards.emplace(start->shard, start->shards);
    if (const auto* test = event.as<TestFinished>(); test != nullptr && test->subject.argument)
      std::erase_if(unconfirmed, [&](const Pattern* pattern) { return pattern->admits(test->subject, definitions); });
  };
  for (const std::string& file : files) {
    const SavedRun run = read_saved_run(file, on_event);
    add_rerun_ids(run.record, run.end, selection.ids);
    if (run.end.is_cut_off) selection.warnings.push_back(cut_off_text(file) + ", so all tests run again");
  }
  for (const Disagreement& difference : agreement.compare().differences)
    selection.ids.hooks.insert(hook_id(difference.test.view(), Step::agreement));

  const auto add = [&](const std::string& id, bool is_hook) {
    if (wanted.empty()) selection.patterns.emplace_back(id);
    for (const Pattern& pattern : wanted) {
      const std::vector<std::string> texts =
          wanted_part_of(id, is_hook, pattern, !unconfirmed.contains(&pattern), definitions);
      for (const std::string& text : texts) selection.patterns.emplace_back(text);
      if (!texts.empty()) unconfirmed.erase(&pattern);
    }
  };
  for (const std::string& id : selection.ids.tests) add(id, false);
  for (const std::string& id : selection.ids.hooks) add(id, true);
  for (const std::string& id : tests_to_compare_with(selection, wanted, agreement, definitions))
    selection.patterns.emplace_back(id);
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
