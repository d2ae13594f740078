#include "plan/plan.hpp"

#include <algorithm>
#include <unordered_set>

#include "plan/declared_locks.hpp"
#include "plan/locks_inside_argument.hpp"
#include "plan/shared_object_warning.hpp"
#include "plan/shuffle.hpp"
#include "plan/test_order.hpp"
#include "registry/sort_by.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t default_jobs = 256;
// By default the pool may have this many threads more than jobs, for the scopes that wait for their children.
constexpr std::size_t waiting_threads = 256;

// Whether --test-parallelism applies to the class. An exclusive lock says that the class's tests change something
// that they share, and an .order() says that they build on each other.
bool follows_test_parallelism(const ClassDefinition& definition, NestedIndex index) {
  const auto is_ordered = [&](const TestDefinition& test) { return test.nested == index && test.options.order; };
  const auto is_on_one_thread = [](const ClassBody& body) { return body.options.mode == Mode::same_thread; };
  return !definition.is_case && !definition.body_of(index).options.parallel_tests &&
         !definition.any_around(index, is_on_one_thread) && std::ranges::none_of(definition.tests, is_ordered) &&
         !locks_around_tests(definition, index).is_exclusive();
}

// A prerequisite in an outer class needs no link, because it has ended before the nested class begins.
void link_dependencies(TestLayout& layout, const ClassDefinition& definition) {
  std::vector<std::size_t> child_of_test(definition.tests.size());
  std::size_t first_sibling = 0;
  for (std::size_t at = 0; at < layout.tests.size(); ++at) {
    const TestDefinition& test = definition.tests[layout.tests[at]];
    child_of_test[layout.tests[at]] = at;
    if (test.nested != definition.tests[layout.tests[first_sibling]].nested) first_sibling = at;
    for (const std::size_t prerequisite : test.prerequisites) {
      if (definition.tests[prerequisite].nested != test.nested) continue;
      ++layout.children[at].prerequisites;
      layout.children[child_of_test[prerequisite]].dependents.push_back(at - first_sibling);
    }
  }
}

class Planner {
 public:
  Planner(const RunOptions& options, std::size_t (*cores)()) : options_(&options), cores_(cores) {
    const Limits limits = limits_of(options);
    serial_ = limits.jobs == 1;
    if (options.shuffle) order_.seed = options.seed;
    if (!options.durations.empty()) order_.durations = &options.durations;
  }

  Plan plan(const Definitions& definitions, const Filter& filter) && {
    const Selector selector(filter);
    std::unordered_set<const Pattern*> used;
    for (const ClassDefinition* definition : order_of_classes(definitions)) {
      const bool disabled = definition->options.disabled && !options_->run_disabled;
      ClassSelection selection = selector.select(*definition, definition->has_supplier() && !disabled);
      for (const auto& match : selection.included().unconditional()) used.insert(match.pattern);
      for (const auto& match : selection.included().conditional()) used.insert(match.pattern);
      const TestMask& candidates = selection.candidates();
      if (std::find(candidates.begin(), candidates.end(), true) != candidates.end())
        add_class({definition, std::move(selection), disabled});
    }
    for (const Pattern& pattern : filter.patterns) {
      if (!used.contains(&pattern)) plan_.idle_patterns.push_back(&pattern);
    }
    if (options_->shard)
      keep_own_shard(plan_, *options_->shard, options_->durations, options_->keeps_compared_classes_whole());
    const bool any_concurrent =
        std::any_of(plan_.children.begin(), plan_.children.end(), [](const Child& child) { return !child.pinned; });
    plan_.class_parallelism = parallelism_of(std::nullopt, class_default(), any_concurrent);
    if (std::optional<std::string> warning = shared_object_warning(plan_.classes))
      plan_.warnings.push_back(std::move(*warning));
    return std::move(plan_);
  }

  Plan plan(const ClassDefinition& definition, const std::vector<std::size_t>& tests) && {
    given_tests_ = &tests;
    add_class({&definition, ClassSelection(definition, {}, {}, {})});
    return std::move(plan_);
  }

 private:
  [[nodiscard]] std::vector<const ClassDefinition*> order_of_classes(const Definitions& definitions) const {
    std::vector<const ClassDefinition*> classes;
    classes.reserve(definitions.classes.size());
    for (const ClassDefinition& definition : definitions.classes) classes.push_back(&definition);
    sort_by(classes, [&](const ClassDefinition* definition) {
      return rank_of(definition->options, order_.rank({definition->name, {}, {}}));
    });
    return classes;
  }

  [[nodiscard]] std::size_t class_default() const {
    return options_->class_parallelism.value_or(options_->jobs.value_or(1));
  }

  // Returns how many siblings may be open concurrently. If nothing gives a count above 1 but a sibling declares
  // .concurrent(), the count is the number of cores.
  std::size_t parallelism_of(std::optional<std::size_t> declared, std::size_t by_default, bool any_concurrent) {
    if (serial_) return 1;
    if (declared) return *declared;
    if (by_default > 1 || !any_concurrent) return by_default;
    if (parallelism_from_cores_ == 0) parallelism_from_cores_ = std::max<std::size_t>(2, cores_());
    return parallelism_from_cores_;
  }

  void add_class(ClassPlan plan) {
    const ClassDefinition& definition = *plan.definition;
    const Options& options = definition.options;
    plan.order = order_;
    if (order_.seed) plan.order.seed = random_for(*order_.seed, definition.name);
    const bool same_thread = options.mode == Mode::same_thread;
    if (definition.has_supplier() && !options_->fork_per_argument)
      plan.argument_parallelism =
          parallelism_of(options.parallel_arguments, same_thread ? 1 : options_->argument_parallelism, false);
    add_tests(plan);
    const LockSet* locks = plan_class_and_argument_locks(plan);
    const bool concurrent = options.mode ? options.mode == Mode::concurrent : class_default() > 1;
    plan_.children.push_back({locks, serial_ || !concurrent, 0, {}});
    plan_.classes.push_back(std::move(plan));
  }

  // Returns the locks that the parent process's scheduler acquires for the class.
  const LockSet* plan_class_and_argument_locks(ClassPlan& plan) {
    const ClassDefinition& definition = *plan.definition;
    plan.argument_locks = locks_of_argument(definition, plan.locks_of_tests);
    plan.argument.locks = plan_.lock_sets.intern(with_children(plan.argument_locks, plan.locks_of_tests));
    plan.argument.pinned = plan.argument_parallelism == 1;

    LockSet needed_by_argument = plan.argument_locks;
    needed_by_argument.add(plan.locks_of_tests);
    LockSet needed_by_arguments;
    needed_by_arguments.add_child(needed_by_argument, plan.argument_parallelism, plan.argument_parallelism);
    LockSet held = plan.disabled ? LockSet{} : with_children(locks_of_class(definition), needed_by_arguments);
    plan.class_locks = plan_.lock_sets.intern(held);
    plan.has_isolation = held.excludes_holders || needed_by_arguments.excludes_holders;
    if (!definition.options.own_process || plan.disabled) return plan.class_locks;

    // The parent's scheduler sees nothing inside such a class, and cannot know what a provider will ask for.
    held.add(needed_by_arguments);
    if (plan.has_isolation || !definition.hooks(MemberKind::lock_provider).empty()) held.add(LockKind::isolated, {}, 0);
    return plan_.lock_sets.intern(std::move(held));
  }

  // All arguments of a class run their tests in the same order, so each test is ranked by its slowest argument.
  const Durations& durations_of_tests(const std::string& class_name) {
    if (test_durations_.empty()) {
      for (const auto& [id, duration] : options_->durations) {
        const OwnedSubject owned(id);
        const Subject subject = owned.view();
        std::chrono::nanoseconds& longest =
            test_durations_[std::string(subject.class_name)][id_of({subject.class_name, subject.test, {}})];
        longest = std::max(longest, duration);
      }
    }
    return test_durations_[class_name];
  }

  TestParallelism test_parallelism_of(const ClassDefinition& definition, NestedIndex index) {
    const std::optional<std::size_t> declared = definition.body_of(index).options.parallel_tests;
    const bool is_by_flag = options_->test_parallelism > 1 && follows_test_parallelism(definition, index);
    const bool any_concurrent = std::ranges::any_of(definition.tests, [&](const TestDefinition& test) {
      return test.nested == index && test.options.mode == Mode::concurrent;
    });
    if (!declared && !is_by_flag && !any_concurrent) return {};
    return {parallelism_of(declared, options_->test_parallelism, any_concurrent), is_by_flag};
  }

  void add_tests(ClassPlan& plan) {
    const ClassDefinition& definition = *plan.definition;
    plan.test_parallelism = test_parallelism_of(definition, std::nullopt);
    for (std::size_t index = 0; index < definition.nested.size(); ++index)
      plan.nested.push_back({test_parallelism_of(definition, index)});
    for (const TestDefinition& test : definition.tests) {
      plan.test_disabled.push_back(plan.disabled || (test.options.disabled && !options_->run_disabled));
    }
    // Tests that run one after another gain nothing from the longest going first.
    const Durations by_test = plan.most_concurrent_tests() > 1 ? durations_of_tests(definition.name) : Durations{};
    for (const std::size_t position :
         given_tests_ != nullptr
             ? *given_tests_
             : order_of_tests(definition, {plan.order.seed, by_test.empty() ? nullptr : &by_test})) {
      if (!plan.selection.candidates()[position]) continue;
      const TestDefinition& test = definition.tests[position];
      const TestParallelism& parallelism = plan.test_parallelism_in(test.nested);
      const bool is_parallel = definition.body_of(test.nested).options.parallel_tests || parallelism.is_by_flag;
      const bool concurrent =
          parallelism.count > 1 && (test.options.mode ? test.options.mode == Mode::concurrent : is_parallel);
      plan.layout.runs_any = plan.layout.runs_any || !plan.test_disabled[position];
      plan.has_needs = plan.has_needs || !test.options.needs.empty();
      plan.layout.tests.push_back(position);
      plan.layout.children.push_back({nullptr, !concurrent, 0, {}});
    }
    link_dependencies(plan.layout, definition);
    plan_locks_inside_argument(plan, plan_.lock_sets);
  }

  const RunOptions* options_;
  std::size_t (*cores_)();
  // In a worker: the tests that the parent has selected, in the parent's order.
  const std::vector<std::size_t>* given_tests_ = nullptr;
  std::size_t parallelism_from_cores_ = 0;
  bool serial_ = false;
  StartOrder order_;
  std::map<std::string, Durations> test_durations_;
  Plan plan_;
};

}  // namespace

TestLayout ClassPlan::layout_of(const TestMask& mask) const {
  TestLayout part;
  for (std::size_t at = 0; at < layout.tests.size(); ++at) {
    const std::size_t test = layout.tests[at];
    if (!mask[test]) continue;
    part.tests.push_back(test);
    part.children.push_back({layout.children[at].locks, layout.children[at].pinned, 0, {}});
    part.runs_any = part.runs_any || !test_disabled[test];
  }
  link_dependencies(part, *definition);
  return part;
}

std::size_t ClassPlan::most_concurrent_tests() const {
  std::size_t most = test_parallelism.count;
  for (const NestedPlan& inner : nested) most = std::max(most, inner.test_parallelism.count);
  return most;
}

bool ClassPlan::is_concurrent_by_flag(std::size_t test) const {
  const TestParallelism& parallelism = test_parallelism_in(definition->tests[test].nested);
  return parallelism.is_by_flag && parallelism.count > 1 && !definition->tests[test].options.mode;
}

Limits limits_of(const RunOptions& options) {
  // Threads are started on demand, so a large default costs nothing and lets the declarations decide.
  const std::size_t jobs = options.list_arguments ? 1 : options.jobs.value_or(default_jobs);
  return {jobs, options.max_threads.value_or(jobs > unlimited - waiting_threads ? unlimited : jobs + waiting_threads)};
}

std::size_t retries_of(const ClassDefinition& definition, const TestDefinition& test, const RunOptions& options) {
  return test.options.retries.value_or(definition.options.retries.value_or(options.retries));
}

Plan make_plan(const ClassDefinition& definition, const std::vector<std::size_t>& tests, const RunOptions& options,
               std::size_t (*cores)()) {
  return Planner(options, cores).plan(definition, tests);
}

Plan make_plan(const Definitions& definitions, const Filter& filter, const RunOptions& options,
               std::size_t (*cores)()) {
  return Planner(options, cores).plan(definitions, filter);
}

}  // namespace argosy::detail
