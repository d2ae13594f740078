#include "integrations/ctest_entries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "integrations/ctest_locks.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// One argument, in which CMake expands nothing.
std::string bracketed(std::string_view text) {
  std::string marks = "=";
  while (fmt::format("{}]{}]", text, marks).find("]" + marks + "]") < text.size()) marks += '=';
  return fmt::format("[{0}[{1}]{0}]", marks, text);
}

// A CMake list can escape a semicolon. It cannot hold a bracket with no partner, or end an element with a backslash.
std::string list_of(const std::set<std::string>& texts) {
  std::vector<std::string> elements;
  for (const std::string& text : texts) {
    std::string& element = elements.emplace_back(replace_all(visible_line(text), "\\", "%5C"));
    if (std::count(text.begin(), text.end(), '[') != std::count(text.begin(), text.end(), ']') ||
        text.find(']') < text.find('['))
      element = replace_all(replace_all(element, "[", "%5B"), "]", "%5D");
    element = replace_all(element, ";", "\\;");
  }
  return bracketed(join(elements, ";"));
}

}  // namespace

CTestEntries::CTestEntries(const Plan& plan, const Settings& settings, Granularity granularity)
    : settings_(&settings), granularity_(granularity), needs_arguments_(granularity != Granularity::whole_class) {
  for (const ClassPlan& planned : plan.classes) {
    const ClassDefinition& definition = *planned.definition;
    Class& known = classes_
                       .emplace(definition.name,
                                Class{&definition, planned.argument_width, planned.test_width, planned.test_disabled})
                       .first->second;
    for (const std::size_t test : planned.layout.tests) known.tests_by_name.emplace(definition.tests[test].name, test);
    // An entry for a class that turns out to have no such argument would fail.
    needs_arguments_ = needs_arguments_ || planned.selection.depends_on_argument();
  }
  if (needs_arguments_) return;
  for (const ClassPlan& planned : plan.classes) {
    for (const std::size_t test : planned.layout.tests)
      add(planned.definition->subject_of(planned.definition->tests[test]), true);
  }
}

void CTestEntries::on_event(const Event& event) {
  if (const auto* test = event.as<TestListed>()) add(test->subject, test->named_by_position);
}

void CTestEntries::add(const Subject& test, bool keeps_arguments_together) {
  const Class& owner = classes_.at(test.class_name);
  const ClassDefinition& definition = *owner.definition;
  const std::size_t position = owner.tests_by_name.at(test.test.value_or(test.class_name));
  // One that is there only for those that depend on it runs in their entries.
  if (!settings_->filter.chooses(test, definition.tests[position].options.tags)) return;
  Subject subject = test;
  if (granularity_ != Granularity::test) subject.test.reset();
  if (granularity_ == Granularity::whole_class || keeps_arguments_together) subject.argument.reset();
  const auto [place, is_new] = entries_by_id_.emplace(id_of(subject), entries_.size());
  if (is_new)
    entries_.push_back({place->first, &owner, subject.test ? definition.tests[position].body.where : definition.where});
  Entry& entry = entries_[place->second];
  entry.tests.insert(position);
  if (test.argument) entry.arguments.emplace(*test.argument);
  for (const Pattern& pattern : settings_->filter.patterns) {
    const bool fits = (!pattern.test || !definition.is_case) && (!pattern.argument || definition.has_supplier());
    if (fits && pattern.admits(test)) entry.patterns.insert(pattern.narrowed_to(subject));
  }
}

std::size_t CTestEntries::processors_of(const Entry& entry) const {
  constexpr std::size_t most = 1024;
  const RunOptions& run = settings_->run;
  const std::size_t arguments = entry.arguments.empty() ? most : entry.arguments.size();
  const std::size_t threads =
      std::min(entry.owner->argument_width, arguments) * std::min(entry.owner->test_width, entry.tests.size());
  const bool spreads = run.fork_per_argument && entry.owner->definition->has_supplier();
  return std::min(threads, run.jobs.value_or(most)) * (spreads ? std::min(run.forks.value_or(1), arguments) : 1);
}

std::string CTestEntries::script() const {
  std::string text;
  CTestLocks locks;
  for (const Entry& entry : entries_) {
    const ClassDefinition& definition = *entry.owner->definition;
    std::set<std::string> labels;
    TestMask running(definition.tests.size());
    for (const std::size_t test : entry.tests) {
      labels.insert(definition.tests[test].options.tags.begin(), definition.tests[test].options.tags.end());
      if (!entry.owner->test_disabled[test]) add_with_prerequisites(definition, test, running);
    }
    const std::size_t processors = processors_of(entry);
    const CTestLocks::Needs needs = locks.needs_of(definition, running, processors);

    text += fmt::format("_argosy_name_entry({})\nadd_test(\"${{entry}}\" --", bracketed(entry.id));
    for (const std::string& pattern : entry.patterns.empty() ? std::set{entry.id} : entry.patterns)
      text += " " + bracketed(pattern);
    text += fmt::format(")\nset_tests_properties(\"${{entry}}\" PROPERTIES PROCESSORS {} DEF_SOURCE_LINE {}",
                        processors, bracketed(visible_line(place_text(entry.where))));
    if (!labels.empty()) text += " LABELS " + list_of(labels);
    if (!needs.locks.empty()) text += " RESOURCE_LOCK " + list_of(needs.locks);
    if (needs.runs_alone) text += " RUN_SERIAL TRUE";
    if (std::find(running.begin(), running.end(), true) == running.end()) text += " DISABLED TRUE";
    text += ")\n_argosy_finish_entry()\n";
  }
  return text;
}

}  // namespace argosy::detail
