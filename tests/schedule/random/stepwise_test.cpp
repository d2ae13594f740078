// Drives the real planner and scheduler with no threads: a seeded choice says which running step ends next.
#include "support/catch.hpp"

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
};

struct Node final : ScheduledParent {
  std::string id_of_child(std::size_t index) const override { return property::name_of(paths[index]); }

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
        scheduler_(limits_of(options_of(suite)), *this),
        random_(suite.seed) {}

  std::vector<std::string> run() {
    oracle_.expect(definitions_.errors.empty(), {}, "has definition errors");
    await_children(0, {});
    while (!ended_ && oracle_.complaints().empty()) {
      oracle_.expect_no_idle_job(stacks_.size());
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
    bool is_teardown;
    bool in_cycle;
  };

  bool add_thread() override {
    stacks_.emplace_back();
    return true;
  }

  void assign(ThreadId thread, Task task) override {
    if (task.parent != nullptr) {
      const Path& path = static_cast<Node*>(task.parent)->paths[task.index];
      const bool in_cycle = !task.cycle.empty();
      if (in_cycle) oracle_.expect_true_cycle(path);
      coverage_->cycles += in_cycle ? 1U : 0U;
      oracle_.open(path, thread, in_cycle);
      stacks_[thread].push_back(path);
      running_.push_back({thread, false, in_cycle});
    } else if (stacks_[thread].empty()) {
      ended_ = true;
    } else {
      oracle_.resume(stacks_[thread].back(), thread);
      running_.push_back({thread, true, false});
    }
  }

  // Like the lifecycle, this tears a scope down immediately if its set-up fails.
  void end(const Activity& activity) {
    const Path path = stacks_[activity.thread].back();
    const bool failed = !activity.is_teardown && (activity.in_cycle || suite_->fails(path));
    if (failed) may_omit_children_.insert(path);
    if (failed && suite_->fail_fast) {
      stopped_ = true;
      ++coverage_->stops;
      oracle_.cancel({});
      scheduler_.stop();
    } else if (failed && path.size() == 3 && suite_->classes[path[0]].stop_on_failure) {
      may_omit_children_.insert({path[0], path[1]});
      oracle_.cancel({path[0], path[1]});
      scheduler_.stop_siblings(activity.thread);
    }
    if (failed || activity.is_teardown || path.size() == 3) {
      oracle_.close(path);
      stacks_[activity.thread].pop_back();
      scheduler_.finish(activity.thread);
    } else {
      oracle_.wait(path, true);
      await_children(activity.thread, path);
    }
  }

  static std::size_t position_of(const ClassPlan& planned) { return std::stoul(planned.definition->name.substr(1)); }

  const LockSet* with_provided(const Path& path, LockSet own, const LockSet& below) {
    for (const property::Use& use : suite_->provided(path)) own.add(property::kind_of(use), use.name, use.limit());
    return sets_.intern(with_children(own, below));
  }

  void await_children(ThreadId thread, const Path& path) {
    Node& node = nodes_.emplace_back();
    if (path.empty()) {
      for (const ClassPlan& planned : plan_.classes) node.paths.push_back({position_of(planned)});
      node.children = plan_.children;
      node.parallelism = plan_.class_parallelism;
    } else {
      const ClassPlan& planned = *std::find_if(plan_.classes.begin(), plan_.classes.end(),
                                               [&](const ClassPlan& one) { return position_of(one) == path[0]; });
      path.size() == 1 ? add_arguments(node, path, planned) : add_tests(node, path, planned);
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
    node.parallelism = planned.test_parallelism;
    node.children = planned.layout.children;
    for (const std::size_t test : planned.layout.tests) {
      Child& child = node.children[node.paths.size()];
      node.paths.push_back(child_of(path, test));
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
  std::vector<std::vector<Path>> stacks_{1};
  std::vector<Activity> running_;
  std::set<Path> may_omit_children_;
  bool stopped_ = false;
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
  CHECK(coverage.stops > 200);
  CHECK(coverage.overlaps > 50'000);
}
