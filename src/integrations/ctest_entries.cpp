#include "integrations/ctest_entries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "integrations/ctest_locks.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Returns the text as one bracket argument, in which CMake expands nothing.
std::string bracketed(std::string_view text) {
  std::string marks = "=";
  while (fmt::format("{}]{}]", text, marks).find("]" + marks + "]") < text.size()) marks += '=';
  return fmt::format("[{0}[{1}]{0}]", marks, text);
}

// Returns the texts as one CMake list. A list can escape a semicolon, but it cannot hold an unmatched bracket or end an
// element with a backslash, so those characters are percent-encoded.
std::string cmake_list(const std::set<std::string>& texts) {
  std::vector<std::string> elements;
  for (const std::string& text : texts) {
    std::string& element = elements.emplace_back(replace_all(escape_for_one_line(text), "\\", "%5C"));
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
    Class& added = classes_
                       .emplace(definition.name, Class{&definition, planned.argument_parallelism,
                                                       planned.most_concurrent_tests(), planned.test_disabled})
                       .first->second;
    for (const std::size_t test : planned.layout.tests) added.tests_by_name.emplace(definition.tests[test].name, test);
    // If a pattern or a tag chooses arguments, the suppliers must run: the entry of a class without such an argument
    // would fail.
    needs_arguments_ =
        needs_arguments_ || planned.selection.depends_on_argument() || !settings.filter.argument_tags.empty();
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
  const Class& test_class = classes_.at(test.class_name);
  const ClassDefinition& definition = *test_class.definition;
  const std::size_t position = test_class.tests_by_name.at(test.test.value_or(test.class_name));
  // A test that is selected only as a prerequisite gets no entry. It runs in the entries of the tests that need it.
  if (!settings_->filter.chooses(definition, definition.tests[position], test.argument)) return;
  Subject subject = test;
  if (granularity_ != Granularity::test) subject.test.reset();
  // CTest never merges the results of its entries, so arguments that are compared with a reference share an entry.
  if (granularity_ == Granularity::whole_class || keeps_arguments_together || definition.options.reference)
    subject.argument.reset();
  const auto [place, is_new] = entries_by_id_.emplace(id_of(subject), entries_.size());
  if (is_new)
    entries_.push_back(
        {place->first, &test_class, subject.test ? definition.tests[position].body.where : definition.where});
  Entry& entry = entries_[place->second];
  entry.tests.insert(position);
  if (test.argument) entry.arguments.emplace(*test.argument);
  for (const Pattern& pattern : settings_->filter.patterns) {
    const Glob* argument = pattern.argument_for(definition);
    const bool fits =
        argument == nullptr || (definition.has_supplier() && (!test.argument || argument->matches(*test.argument)));
    if (fits && pattern.selects(definition, definition.tests[position]))
      entry.patterns.insert(pattern.narrowed_to(subject));
  }
}

std::size_t CTestEntries::processors_of(const Entry& entry) const {
  // This stands in for a count that is unknown or unlimited. CTest lowers PROCESSORS to its own number of jobs.
  constexpr std::size_t many = 1024;
  const RunOptions& run = settings_->run;
  const std::size_t arguments = entry.arguments.empty() ? many : entry.arguments.size();
  const std::size_t threads = std::min(entry.test_class->argument_parallelism, arguments) *
                              std::min(entry.test_class->test_parallelism, entry.tests.size());
  const bool has_worker_per_argument = run.fork_per_argument && entry.test_class->definition->has_supplier();
  return std::min(threads, run.jobs.value_or(many)) *
         (has_worker_per_argument ? std::min(run.forks.value_or(1), arguments) : 1);
}

std::string CTestEntries::script() const {
  std::string text;
  CTestLocks locks;
  for (const Entry& entry : entries_) {
    const ClassDefinition& definition = *entry.test_class->definition;
    std::set<std::string> labels;
    TestMask running(definition.tests.size());
    for (const std::size_t test : entry.tests) {
      labels.insert(definition.tests[test].options.tags.begin(), definition.tests[test].options.tags.end());
      if (!entry.test_class->test_disabled[test]) add_with_prerequisites(definition, test, running);
    }
    const std::size_t processors = processors_of(entry);
    const CTestLocks::Properties locking = locks.properties_for(definition, running, processors);

    text += fmt::format("_argosy_name_entry({})\nadd_test(\"${{entry}}\" --", bracketed(entry.id));
    for (const std::string& pattern : entry.patterns.empty() ? std::set{entry.id} : entry.patterns)
      text += " " + bracketed(pattern);
    text += fmt::format(")\nset_tests_properties(\"${{entry}}\" PROPERTIES PROCESSORS {} DEF_SOURCE_LINE {}",
                        processors, bracketed(escape_for_one_line(place_text(entry.where))));
    if (!labels.empty()) text += " LABELS " + cmake_list(labels);
    if (!locking.resource_locks.empty()) text += " RESOURCE_LOCK " + cmake_list(locking.resource_locks);
    if (locking.run_serial) text += " RUN_SERIAL TRUE";
    if (std::find(running.begin(), running.end(), true) == running.end()) text += " DISABLED TRUE";
    text += ")\n_argosy_finish_entry()\n";
  }
  return text;
}

}  // namespace argosy::detail
