#include "plan/plan.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <unordered_set>

#include "plan/declared_locks.hpp"
#include "plan/shared_object_warning.hpp"
#include "plan/shuffle.hpp"
#include "registry/sort_by.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t default_jobs = 256;
// By default the pool may have this many threads more than jobs, for the scopes that wait for their children.
constexpr std::size_t waiting_threads = 256;

// A declared .order() always wins. A shuffle or the durations only decide between equal or missing orders.
auto rank_of(const Options& options, std::uint64_t tie_breaker) {
  return std::tuple(!options.order, options.order.value_or(0), tie_breaker);
}

void append_after_prerequisites(const ClassDefinition& definition, std::size_t test, std::vector<bool>& placed,
                                std::vector<std::size_t>& order) {
  if (placed[test]) return;
  placed[test] = true;
  for (const std::size_t prerequisite : definition.tests[test].prerequisites)
    append_after_prerequisites(definition, prerequisite, placed, order);
  order.push_back(test);
}

// Orders all tests of the class and not only the selected ones, so that any selection keeps the same relative order.
std::vector<std::size_t> order_of_tests(const ClassDefinition& definition, const StartOrder& start) {
  std::vector<std::size_t> ranked(definition.tests.size());
  std::iota(ranked.begin(), ranked.end(), std::size_t{0});
  sort_by(ranked, [&](std::size_t test) {
    return rank_of(definition.tests[test].options, start.rank(definition.subject_of(definition.tests[test])));
  });
  std::vector<bool> placed(ranked.size());
  std::vector<std::size_t> order;
  for (const std::size_t test : ranked) append_after_prerequisites(definition, test, placed, order);
  return order;
}

// Whether --test-parallelism applies to the class. An exclusive lock says that the class's tests change something
// that they share, and an .order() says that they build on each other.
bool follows_test_parallelism(const ClassDefinition& definition) {
  const Options& options = definition.options;
  const auto is_ordered = [](const TestDefinition& test) { return test.options.order.has_value(); };
  return !definition.is_case && !options.parallel_tests && options.mode != Mode::same_thread &&
         std::none_of(definition.tests.begin(), definition.tests.end(), is_ordered) &&
         !locks_around_tests(definition).is_exclusive();
}

void link_dependencies(TestLayout& layout, const ClassDefinition& definition) {
  std::vector<std::size_t> child_of_test(definition.tests.size());
  for (std::size_t at = 0; at < layout.tests.size(); ++at) {
    child_of_test[layout.tests[at]] = at;
    const std::vector<std::size_t>& prerequisites = definition.tests[layout.tests[at]].prerequisites;
    layout.children[at].prerequisites = prerequisites.size();
    for (const std::size_t prerequisite : prerequisites)
      layout.children[child_of_test[prerequisite]].dependents.push_back(at);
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
    if (options_->shard) keep_own_shard(plan_, *options_->shard, options_->durations);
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

  void add_tests(ClassPlan& plan) {
    const ClassDefinition& definition = *plan.definition;
    const Options& options = definition.options;
    plan.has_parallel_tests_by_flag = options_->test_parallelism > 1 && follows_test_parallelism(definition);
    const bool parallel = options.parallel_tests || plan.has_parallel_tests_by_flag;
    const bool any_concurrent =
        std::any_of(definition.tests.begin(), definition.tests.end(),
                    [](const TestDefinition& test) { return test.options.mode == Mode::concurrent; });
    if (parallel || any_concurrent)
      plan.test_parallelism = parallelism_of(options.parallel_tests, options_->test_parallelism, any_concurrent);

    for (const TestDefinition& test : definition.tests) {
      plan.test_disabled.push_back(plan.disabled || (test.options.disabled && !options_->run_disabled));
    }
    // Tests that run one after another gain nothing from the longest going first.
    const Durations by_test = plan.test_parallelism > 1 ? durations_of_tests(definition.name) : Durations{};
    for (const std::size_t position :
         given_tests_ != nullptr
             ? *given_tests_
             : order_of_tests(definition, {plan.order.seed, by_test.empty() ? nullptr : &by_test})) {
      if (!plan.selection.candidates()[position]) continue;
      const Options& test = definition.tests[position].options;
      LockSet locks;
      if (!plan.test_disabled[position]) {
        locks = locks_of_test(definition, position);
        plan.layout.runs_any = true;
      }
      plan.locks_of_tests.add_child(locks, 1, plan.test_parallelism);
      const bool concurrent = plan.test_parallelism > 1 && (test.mode ? test.mode == Mode::concurrent : parallel);
      plan.layout.tests.push_back(position);
      plan.layout.children.push_back({plan_.lock_sets.intern(std::move(locks)), !concurrent, 0, {}});
    }
    link_dependencies(plan.layout, definition);
    add_inherited_read_locks(plan);
  }

  void add_inherited_read_locks(ClassPlan& plan) {
    const std::set<std::string> inherited = inherited_names(*plan.definition, plan.locks_of_tests);
    if (inherited.empty()) return;
    plan.locks_of_tests.inherited_names = inherited;
    for (std::size_t at = 0; at < plan.layout.tests.size(); ++at) {
      if (plan.test_disabled[plan.layout.tests[at]]) continue;
      Child& child = plan.layout.children[at];
      LockSet locks = child.locks != nullptr ? *child.locks : LockSet{};
      locks.add_read_locks(inherited);
      child.locks = plan_.lock_sets.intern(std::move(locks));
    }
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

bool ClassPlan::is_concurrent_by_flag(std::size_t test) const {
  return has_parallel_tests_by_flag && test_parallelism > 1 && !definition->tests[test].options.mode;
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
