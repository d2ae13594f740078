#include "workers/parent/make_up_tests.hpp"

#include <algorithm>
#include <iterator>

namespace argosy::detail {

void MakeUpTests::note_lost_teardowns(const CrashEffects& effects) {
  for (const ResultPosition& position : effects.tests_to_make_up) {
    if (position.argument && position.test) tests_[*position.argument].insert(*position.test);
  }
  for (const Teardown& teardown : effects.lost_teardowns) {
    // Any new session makes up for the teardowns of the class and the run.
    if (teardown.step != Step::after_all && teardown.step != Step::destroy) continue;
    UnfinishedScope scope;
    scope.subject = OwnedSubject(teardown.hook);
    const ResultPosition position(results_, scope);
    if (position.argument) lost_scopes_[*position.argument].insert(position.nested);
  }
}

void MakeUpTests::choose_for(std::size_t argument) {
  const auto scopes = lost_scopes_.extract(argument);
  if (scopes.empty()) return;
  const ArgumentResults& open = results_->open(argument);
  const ClassDefinition& definition = *results_->plan.definition;
  for (const NestedIndex scope : scopes.mapped()) {
    std::vector<std::size_t> tests;
    std::ranges::copy_if(open.layout->tests, std::back_inserter(tests), [&](std::size_t test) {
      return definition.is_within(definition.tests[test].nested, scope) && !open.obstacle_for(test);
    });
    const auto make_up = tests_.find(argument);
    const auto will_run = [&](std::size_t test) {
      return !open.statuses[test] || (make_up != tests_.end() && make_up->second.contains(test));
    };
    if (!tests.empty() && std::ranges::none_of(tests, will_run)) tests_[argument].insert(tests.front());
  }
}

// A test that runs again in any case, as a prerequisite, keeps its body.
void MakeUpTests::assign(std::size_t argument, AssignedArgument& assigned) const {
  const auto found = tests_.find(argument);
  if (found == tests_.end()) return;
  const TestMask with_body = assigned.tests;
  for (const std::size_t test : found->second) add_with_prerequisites(*results_->plan.definition, test, assigned.tests);
  for (std::size_t test = 0; test < with_body.size(); ++test)
    assigned.without_body.push_back(assigned.tests[test] && !with_body[test]);
}

bool MakeUpTests::finish(std::size_t argument, std::size_t test) {
  const auto found = tests_.find(argument);
  if (found == tests_.end() || found->second.erase(test) == 0) return false;
  if (found->second.empty()) tests_.erase(found);
  return true;
}

}  // namespace argosy::detail
