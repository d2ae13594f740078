// Drives the real planner and scheduler with no threads: a seeded choice says which running step ends next.
#include "support/catch.hpp"

#include <deque>
#include <list>
#include <random>

#include "registry/definitions.hpp"
#include "schedule/random/declarations.hpp"
#include "schedule/random/oracle.hpp"
#include "schedule/scheduler.hpp"

using namespace argosy::detail;
using property::child_of;
using property::Path;

namespace {

constexpr std::size_t cores = 3;

struct Coverage {
  std::size_t cycles = 0;
  std::size_t overlaps = 0;
  std::size_t stops = 0;
  // Scopes that take a member other than the first, and scopes that declare a pool inside a holder of its member.
  std::size_t later_members = 0;
  std::size_t shared_members = 0;
  // Scopes with locks that lie inside at least two nested classes.
  std::size_t deep_holders = 0;
};

struct Node final : ScheduledParent {
  std::string id_of_child(std::size_t index) const override { return suite->name_of(paths[index]); }

  const property::Suite* suite = nullptr;
  std::vector<Path> paths;
  std::vector<Child> children;
  std::size_t parallelism = 1;
};

RunOptions options_of(const property::Suite& suite) {
  RunOptions options;
  options.jobs = suite.jobs;
  options.max_threads = suite.max_threads;
  options.class_parallelism = suite.class_parallelism;
  options.argument_parallelism = suite.argument_parallelism;
  options.test_parallelism = suite.test_parallelism;
  options.shuffle = suite.shuffle;
  options.seed = suite.seed;
  options.pools = suite.pools;
  return options;
}

class Simulation final : ThreadHost {
 public:
  Simulation(const property::Suite& suite, Coverage& coverage)
      : suite_(&suite),
        coverage_(&coverage),
        definitions_(resolve_definitions(property::declarations_of(suite, nullptr))),
        plan_(make_plan(definitions_, filter_, options_of(suite), [] { return cores; })),
        oracle_(suite, cores),
        scheduler_(limits_of(options_of(suite)), *this, suite.pools),
        random_(suite.seed) {}

  std::vector<std::string> run() {
    oracle_.expect(definitions_.errors.empty(), {}, "has definition errors");
    await_children(0, {});
    while (!ended_ && oracle_.complaints().empty()) {
      choose_members();
      if (!is_stop_pending_) oracle_.expect_no_idle_job(stacks_.size());
      oracle_.expect(!running_.empty(), {}, "is deadlocked");
      if (running_.empty()) break;
      coverage_->overlaps += running_.size() > 1 ? 1U : 0U;
      const auto chosen = running_.begin() + static_cast<std::ptrdiff_t>(random_() % running_.size());
      const Activity activity = *chosen;
      running_.erase(chosen);
      end(activity);
    }
    if (oracle_.complaints().empty()) {
      oracle_.expect_end();
      expect_children_ran({});
    }
    return oracle_.complaints();
  }

 private:
  struct Activity {
    ThreadId thread;
    // True if the scope goes on after some of its children, and false for its set-up.
    bool is_resumed;
    bool in_cycle;
  };

  struct OpenScope {
    Path path;
    // It is false for a nested class without locks, of which the lifecycle tells the scheduler nothing.
    bool is_scheduled = true;
    // The positions of the nested classes that are still to run, in order.
    std::deque<std::size_t> nested{};
  };

  struct Start {
    ThreadId thread;
    Path path;
    const LockSet* locks;
  };

  bool add_thread() override {
    stacks_.emplace_back();
    return true;
  }

  void assign(ThreadId thread, Task task) override {
    if (task.parent != nullptr) {
      const Node& node = *static_cast<Node*>(task.parent);
      const Path& path = node.paths[task.index];
      const bool in_cycle = !task.cycle.empty();
      if (in_cycle) oracle_.expect_true_cycle(path);
      coverage_->cycles += in_cycle ? 1U : 0U;
      open(thread, {path}, in_cycle, node.children[node.children.size() == 1 ? 0 : task.index].locks);
    } else if (stacks_[thread].empty()) {
      ended_ = true;
    } else {
      resume(thread);
    }
  }

  void open(ThreadId thread, const OpenScope& scope, bool in_cycle, const LockSet* locks) {
    oracle_.open(scope.path, thread, in_cycle);
    stacks_[thread].push_back(scope);
    running_.push_back({thread, false, in_cycle});
    if (!in_cycle) just_started_.push_back({thread, scope.path, locks});
    coverage_->deep_holders += locks != nullptr && scope.path.size() > 4 ? 1U : 0U;
  }

  void resume(ThreadId thread) {
    oracle_.resume(stacks_[thread].back().path, thread);
    running_.push_back({thread, true, false});
  }

  // This is apart from assign(), which must not call the scheduler.
  void choose_members() {
    for (const Start& start : std::exchange(just_started_, {})) {
      std::map<std::string, std::string>& members = members_[start.path] = members_[property::parent_of(start.path)];
      if (start.locks != nullptr && start.locks->holds_a_member()) {
        const HeldMembers held = scheduler_.take_members(start.thread);
        coverage_->shared_members += held.by_pool.size() == members.size() ? 1U : 0U;
        members = {held.by_pool.begin(), held.by_pool.end()};
        coverage_->later_members += members.rbegin()->second.ends_with('0') ? 0U : 1U;
      }
      oracle_.see_members(start.path, members);
    }
  }

  // Like the lifecycle, this tears a scope down immediately if its set-up fails.
  void end(const Activity& activity) {
    const ThreadId thread = activity.thread;
    const Path path = stacks_[thread].back().path;
    const bool failed = !activity.is_resumed && (activity.in_cycle || suite_->fails(path));
    if (failed) stop_after_failure(thread, path);
    if (failed || suite_->is_test(path)) return close(thread);
    if (activity.is_resumed) return start_nested_class_or_close(thread);
    if (path.size() > 1) stacks_[thread].back().nested = nested_classes_in(path);
    if (path.size() > 1 && suite_->body_at(path).tests.empty()) return start_nested_class_or_close(thread);
    oracle_.wait(path, true);
    await_children(thread, path);
  }

  void stop_after_failure(ThreadId thread, const Path& path) {
    may_omit_children_.insert(path);
    if (suite_->fail_fast) {
      stopped_ = is_stop_pending_ = true;
      ++coverage_->stops;
      oracle_.cancel({});
      scheduler_.stop();
    } else if (suite_->is_test(path) && suite_->classes[path[0]].stop_on_failure) {
      for (Path outer = property::parent_of(path); outer.size() > 1; outer.pop_back()) {
        may_omit_children_.insert(outer);
        oracle_.cancel(outer);
      }
      scheduler_.stop_siblings(thread);
    }
  }

  void close(ThreadId thread) {
    const OpenScope scope = stacks_[thread].back();
    oracle_.close(scope.path);
    stacks_[thread].pop_back();
    if (!scope.is_scheduled) return resume(thread);
    is_stop_pending_ = false;
    scheduler_.finish(thread);
  }

  void start_nested_class_or_close(ThreadId thread) {
    OpenScope& outer = stacks_[thread].back();
    if (outer.nested.empty() || stopped_ || may_omit_children_.contains(outer.path)) return close(thread);
    const Path path = child_of(outer.path, outer.nested.front());
    outer.nested.pop_front();
    oracle_.wait(outer.path, true);
    const LockSet* locks = plan_of(path).nested[index_of_nested(path).value_or(0)].locks;
    if (locks == nullptr) return open(thread, {path, false}, false, nullptr);
    Node& node = add_node();
    node.paths = {path};
    node.children = {{locks, true, 0, {}}};
    scheduler_.await_children(thread, {1, node.children, 1}, node);
  }

  static std::size_t position_of(const ClassPlan& planned) { return std::stoul(planned.definition->name.substr(1)); }

  const ClassPlan& plan_of(const Path& path) const {
    return *std::ranges::find_if(plan_.classes, [&](const ClassPlan& one) { return position_of(one) == path[0]; });
  }

  // Returns no value for an argument.
  NestedIndex index_of_nested(const Path& path) const {
    const std::vector<NestedClass>& nested = plan_of(path).definition->nested;
    for (std::size_t index = 0; index < nested.size(); ++index) {
      if (property::path_in({path[0], path[1]}, nested[index].name) == path) return index;
    }
    return std::nullopt;
  }

  std::deque<std::size_t> nested_classes_in(const Path& path) const {
    const ClassPlan& planned = plan_of(path);
    std::deque<std::size_t> positions;
    for (const std::size_t test : planned.layout.tests) {
      const Path inner = property::path_in({path[0], path[1]}, planned.definition->tests[test].name);
      if (inner.size() < path.size() + 2 || !std::equal(path.begin(), path.end(), inner.begin())) continue;
      if (positions.empty() || positions.back() != inner[path.size()]) positions.push_back(inner[path.size()]);
    }
    return positions;
  }

  const LockSet* with_provided(const Path& path, LockSet own, const LockSet& below) {
    for (const property::Use& use : suite_->provided(path)) own.add(property::kind_of(use), use.name, use.limit());
    return sets_.intern(with_children(own, below));
  }

  Node& add_node() {
    Node& node = nodes_.emplace_back();
    node.suite = suite_;
    return node;
  }

  void await_children(ThreadId thread, const Path& path) {
    Node& node = add_node();
    if (path.empty()) {
      for (const ClassPlan& planned : plan_.classes) node.paths.push_back({position_of(planned)});
      node.children = plan_.children;
      node.parallelism = plan_.class_parallelism;
    } else {
      path.size() == 1 ? add_arguments(node, path, plan_of(path)) : add_tests(node, path, plan_of(path));
    }
    scheduler_.await_children(thread, {node.paths.size(), node.children, node.parallelism}, node);
  }

  void add_arguments(Node& node, const Path& path, const ClassPlan& planned) {
    node.parallelism = planned.argument_parallelism;
    for (std::size_t index = 0; index < suite_->children_of(path); ++index) {
      node.paths.push_back(child_of(path, index));
      if (!suite_->classes[path[0]].has_provider) continue;
      node.children.push_back(planned.argument);
      node.children.back().locks = with_provided(node.paths.back(), planned.argument_locks, planned.locks_of_tests);
    }
    if (node.children.empty()) node.children = {planned.argument};
  }

  void add_tests(Node& node, const Path& path, const ClassPlan& planned) {
    const NestedIndex nested = index_of_nested(path);
    node.parallelism = planned.test_parallelism_in(nested).count;
    for (std::size_t at = 0; at < planned.layout.tests.size(); ++at) {
      const TestDefinition& test = planned.definition->tests[planned.layout.tests[at]];
      if (test.nested != nested) continue;
      Child& child = node.children.emplace_back(planned.layout.children[at]);
      node.paths.push_back(property::path_in({path[0], path[1]}, test.name));
      child.locks = with_provided(node.paths.back(), child.locks != nullptr ? *child.locks : LockSet{}, {});
    }
  }

  void expect_children_ran(const Path& path) {
    for (std::size_t index = 0; index < suite_->children_of(path); ++index) {
      const Path child = child_of(path, index);
      if (oracle_.has_closed(child)) {
        expect_children_ran(child);
      } else {
        oracle_.expect(stopped_ || may_omit_children_.contains(path), child,
                       "never ran, and nothing kept it from running");
      }
    }
  }

  const property::Suite* suite_;
  Coverage* coverage_;
  Definitions definitions_;
  Filter filter_;
  Plan plan_;
  property::Oracle oracle_;
  LockSets sets_;
  std::list<Node> nodes_;
  Scheduler scheduler_;
  std::mt19937_64 random_;
  std::deque<std::vector<OpenScope>> stacks_{1};
  std::vector<Start> just_started_;
  std::map<Path, std::map<std::string, std::string>> members_;
  std::vector<Activity> running_;
  std::set<Path> may_omit_children_;
  bool stopped_ = false;
  // A stop only cancels children. Their parents are resumed at the scheduler's next decision, such as when a scope
  // ends.
  bool is_stop_pending_ = false;
  bool ended_ = false;
};

}  // namespace

TEST_CASE("a provider's stronger lock keeps its position in the queue if it can") {
  Coverage coverage;
  const property::Suite suite(65'243);
  CHECK(Simulation(suite, coverage).run() == std::vector<std::string>{});
}

TEST_CASE("random suites obey every rule, step by step") {
  constexpr std::size_t usual_count = 10'000;
  const std::vector<std::uint64_t> seeds = property::seeds(0, usual_count);
  Coverage coverage;
  for (const std::uint64_t seed : seeds) {
    INFO("PROPERTY_SEED=" << seed);
    const property::Suite suite(seed);
    REQUIRE(Simulation(suite, coverage).run() == std::vector<std::string>{});
  }
  if (seeds.size() < usual_count) return;
  // The generator must go on reaching the hard cases.
  CHECK(coverage.cycles > 50);
  CHECK(coverage.later_members > 500);
  CHECK(coverage.shared_members > 1'000);
  CHECK(coverage.deep_holders > 1'000);
  CHECK(coverage.stops > 200);
  CHECK(coverage.overlaps > 50'000);
}
