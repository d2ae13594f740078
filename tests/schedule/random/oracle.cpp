#include "schedule/random/oracle.hpp"

#include <algorithm>

namespace property {
namespace {

bool is_within(const Path& path, const Path& outer) {
  return path.size() >= outer.size() && std::equal(outer.begin(), outer.end(), path.begin());
}

Path parent_of(const Path& path) { return {path.begin(), path.end() - 1}; }

bool has(const std::vector<Use>& uses, Access access, const std::string& name = "") {
  return std::any_of(uses.begin(), uses.end(),
                     [&](const Use& use) { return use.access == access && use.name == name; });
}

template <class Predicate>
bool any_pair(const std::vector<Use>& first, const std::vector<Use>& second, Predicate predicate) {
  for (const Use& a : first) {
    for (const Use& b : second) {
      if (a.access == Access::isolate || b.access == Access::isolate || (a.name == b.name && predicate(a, b)))
        return true;
    }
  }
  return false;
}

bool conflict(const std::vector<Use>& first, const std::vector<Use>& second) {
  return any_pair(first, second,
                  [](const Use& a, const Use& b) { return a.access == Access::write || b.access == Access::write; });
}

bool share_a_queue(const std::vector<Use>& first, const std::vector<Use>& second) {
  return any_pair(first, second, [](const Use&, const Use&) { return true; });
}

}  // namespace

Oracle::Oracle(const Suite& suite, std::size_t cores)
    : suite_(&suite),
      cores_(cores),
      jobs_(suite.jobs.value_or(256)),
      max_threads_(suite.max_threads.value_or(jobs_ + 256)) {
  scopes_[{}] = {Phase::waiting, 0, {}, {}};
  open_.insert(Path{});
  threads_.insert(0);
}

void Oracle::expect(bool condition, const Path& path, const char* complaint) {
  if (condition) return;
  const auto describe = [&](const Path& scope) {
    std::string text = name_of(scope);
    for (const Use& use : scope.empty() ? std::vector<Use>{} : held(scope))
      text += std::string(" ") + "wrli"[static_cast<int>(use.access)] + ":" + use.name;
    return text;
  };
  std::string text = describe(path) + ": " + complaint;
  if (complaints_.empty()) {
    for (const Path& scope : open_) text += "\nopen: " + describe(scope);
    for (const Path& scope : unstarted()) text += "\nnot started: " + describe(scope);
  }
  complaints_.push_back(text);
}

std::vector<Use> Oracle::declared(const Path& path) const {
  const ClassSpec& spec = suite_->classes[path[0]];
  std::vector<Use> uses = path.size() == 3 ? spec.tests[path[2]].uses : std::vector<Use>{};
  std::copy_if(spec.uses.begin(), spec.uses.end(), std::back_inserter(uses),
               [&](const Use& use) { return use.depth == path.size(); });
  if (path.size() != 2) return uses;
  // The class's lock covers BeforeAll and AfterAll too, so the arguments take turns if a test writes its name.
  for (const Use& use : declared({path[0]})) {
    if (a_test_writes(path[0], use.name)) uses.push_back({Access::write, use.name});
  }
  return uses;
}

std::vector<Use> Oracle::around_tests(std::size_t test_class) const {
  std::vector<Use> uses = suite_->classes[test_class].uses;
  std::erase_if(uses, [](const Use& use) { return use.depth == 3; });
  return uses;
}

bool Oracle::a_test_writes(std::size_t test_class, const std::string& name) const {
  for (std::size_t test = 0; test < suite_->classes[test_class].tests.size(); ++test) {
    if (has(declared({test_class, 0, test}), Access::write, name)) return true;
  }
  return false;
}

// Each test reads the names that its class and its argument declare, if another test can write them.
std::vector<Use> Oracle::inherited(std::size_t test_class) const {
  std::vector<Use> uses;
  for (const Use& use : around_tests(test_class)) {
    const bool may_be_written = suite_->classes[test_class].has_provider || a_test_writes(test_class, use.name);
    if (use.access != Access::isolate && may_be_written) uses.push_back({Access::read, use.name});
  }
  return uses;
}

std::vector<Use> Oracle::own(const Path& path) const {
  std::vector<Use> uses = declared(path);
  for (const Use& use : suite_->provided(path)) uses.push_back(use);
  if (path.size() < 3) return uses;
  for (const Use& use : inherited(path[0])) uses.push_back(use);
  return uses;
}

std::vector<Use> Oracle::held(const Path& path) const {
  std::vector<Use> uses = own(path);
  if (uses.empty() || path.size() == 3) return uses;
  const auto add = [&](const Path& inner) {
    for (const Use& use : declared(inner)) uses.push_back(use);
  };
  add({path[0], 0});
  for (std::size_t test = 0; test < suite_->classes[path[0]].tests.size(); ++test) add({path[0], 0, test});
  const std::vector<Use> reads = inherited(path[0]);
  if (std::any_of(reads.begin(), reads.end(), [&](const Use& use) { return has(uses, Access::write, use.name); }))
    uses.insert(uses.end(), reads.begin(), reads.end());
  return uses;
}

std::size_t Oracle::parallelism(const Path& parent) const {
  if (jobs_ == 1) return 1;
  const auto or_cores = [&](std::size_t count, bool any_concurrent) {
    return count == 1 && any_concurrent ? std::max<std::size_t>(2, cores_) : count;
  };
  const auto concurrent = [](const auto& spec) { return spec.mode == Mode::concurrent; };
  if (parent.empty()) {
    return or_cores(suite_->class_parallelism.value_or(suite_->jobs.value_or(1)),
                    std::any_of(suite_->classes.begin(), suite_->classes.end(), concurrent));
  }
  const ClassSpec& spec = suite_->classes[parent[0]];
  if (parent.size() == 1)
    return spec.parallel_arguments.value_or(spec.mode == Mode::same_thread ? 1 : suite_->argument_parallelism);
  return spec.parallel_tests.value_or(
      or_cores(suite_->test_parallelism, std::any_of(spec.tests.begin(), spec.tests.end(), concurrent)));
}

bool Oracle::is_pinned(const Path& path) const {
  const ClassSpec& spec = suite_->classes[path[0]];
  if (parallelism(parent_of(path)) == 1) return true;
  if (path.size() == 2) return false;
  const Mode mode = path.size() == 1 ? spec.mode : spec.tests[path[2]].mode;
  if (mode != Mode::by_default) return mode == Mode::same_thread;
  if (path.size() == 1) return suite_->class_parallelism.value_or(suite_->jobs.value_or(1)) == 1;
  const std::vector<Use> around = around_tests(path[0]);
  const bool is_exclusive = std::any_of(around.begin(), around.end(), [](const Use& use) {
    return use.access == Access::write || use.access == Access::isolate;
  });
  return !spec.parallel_tests && (spec.mode == Mode::same_thread || is_exclusive || suite_->test_parallelism == 1);
}

std::size_t Oracle::running() const {
  return static_cast<std::size_t>(std::count_if(
      open_.begin(), open_.end(), [&](const Path& path) { return scopes_.at(path).phase != Phase::waiting; }));
}

std::size_t Oracle::open_children(const Path& parent) const {
  return static_cast<std::size_t>(std::count_if(open_.begin(), open_.end(), [&](const Path& path) {
    return path.size() == parent.size() + 1 && is_within(path, parent);
  }));
}

bool Oracle::is_outside_isolation(const Path& path) const {
  return std::any_of(open_.begin(), open_.end(), [&](const Path& other) {
    return has(scopes_.at(other).own, Access::isolate) && !is_within(path, other);
  });
}

bool Oracle::thread_is_idle_at(const Path& path) const {
  const Scope& scope = scopes_.at(path);
  return scope.phase == Phase::waiting && std::none_of(open_.begin(), open_.end(), [&](const Path& other) {
           return other.size() > path.size() && scopes_.at(other).thread == scope.thread;
         });
}

void Oracle::begin_step(const Path& path) {
  expect(running() < jobs_, path, "more steps than jobs");
  expect(!is_outside_isolation(path), path, "runs while an isolated scope is open");
}

void Oracle::open(const Path& path, std::size_t thread, bool in_cycle) {
  const Path parent = parent_of(path);
  if (scopes_.contains(path) || !open_.contains(parent))
    return expect(false, path, "starts twice, or outside its parent");
  const Scope& outer = scopes_.at(parent);
  expect(outer.phase == Phase::waiting && !outer.cancelled && !stopped_, path,
         "starts when its parent allows no child");
  begin_step(path);
  expect(open_children(parent) < parallelism(parent), path, "more siblings than the parallelism");
  expect(!is_pinned(path) || thread == outer.thread, path, "is not on its parent's thread");
  threads_.insert(thread);
  expect(threads_.size() <= max_threads_, path, "more threads than --max-threads");
  for (const Path& other : open_) {
    const Scope& scope = scopes_.at(other);
    expect(scope.thread != thread || (is_within(path, other) && scope.phase == Phase::waiting), path,
           "takes the thread of a scope that is not its ancestor");
  }
  if (path.size() == 3) {
    for (const std::size_t test : suite_->classes[path[0]].tests[path[2]].prerequisites) {
      expect(has_closed(child_of(parent, test)), path, "starts before its prerequisite has ended");
    }
  }
  Scope scope{Phase::setting_up, thread, in_cycle ? std::vector<Use>{} : own(path),
              in_cycle ? std::vector<Use>{} : held(path)};
  expect(!has(scope.own, Access::isolate) || running() == 0, path, "is isolated, and starts while a step runs");
  scopes_[path] = std::move(scope);
  open_.insert(path);
  check_locks(path);
}

void Oracle::check_locks(const Path& path) {
  const Scope& scope = scopes_.at(path);
  for (const Path& other : open_) {
    expect(is_within(path, other) || !conflict(scope.held, scopes_.at(other).held), path,
           "overlaps a scope with a conflicting lock");
  }
  for (const Use& use : scope.own) {
    if (use.access != Access::limit) continue;
    const auto uses_it = [&](const Path& other) { return has(scopes_.at(other).own, Access::limit, use.name); };
    // A scope shares its permit with its descendants, so only the innermost users count.
    const auto users = std::count_if(open_.begin(), open_.end(), [&](const Path& user) {
      return uses_it(user) && std::none_of(open_.begin(), open_.end(), [&](const Path& inner) {
               return inner != user && is_within(inner, user) && uses_it(inner);
             });
    });
    expect(static_cast<std::size_t>(users) <= use.limit(), path, "passes a limit");
  }
}

void Oracle::wait(const Path& path, bool children_run) {
  Scope& scope = scopes_.at(path);
  scope.phase = Phase::waiting;
  scope.cancelled = !children_run;
}

void Oracle::resume(const Path& path, std::size_t thread) {
  Scope& scope = scopes_.at(path);
  expect(scope.phase == Phase::waiting, path, "is torn down twice, or while it is set up");
  expect(open_children(path) == 0, path, "is torn down while a child is open");
  expect(scope.thread == thread, path, "is torn down on another thread");
  begin_step(path);
  scope.phase = Phase::tearing_down;
}

void Oracle::close(const Path& path) {
  expect(open_.erase(path) == 1, path, "ends twice");
  scopes_.at(path).phase = Phase::closed;
}

void Oracle::cancel(const Path& path) { (path.empty() ? stopped_ : scopes_.at(path).cancelled) = true; }

std::vector<Path> Oracle::unstarted() const {
  std::vector<Path> paths;
  for (const Path& parent : open_) {
    const Scope& scope = scopes_.at(parent);
    if (scope.phase != Phase::waiting || scope.cancelled || stopped_) continue;
    for (std::size_t index = 0; index < suite_->children_of(parent); ++index) {
      if (Path child = child_of(parent, index); !scopes_.contains(child)) paths.push_back(std::move(child));
    }
  }
  return paths;
}

bool Oracle::has_turn(const Path& path) const {
  const Path parent = parent_of(path);
  if (path.size() == 3) {
    const std::set<std::size_t>& needed = suite_->classes[path[0]].tests[path[2]].prerequisites;
    if (!std::all_of(needed.begin(), needed.end(),
                     [&](std::size_t test) { return has_closed(child_of(parent, test)); }))
      return false;
  }
  if (!is_pinned(path)) return true;
  // The oracle does not know a shuffled order, so a pinned scope is then known to be next only if it is the last.
  for (std::size_t index = 0; index < (suite_->shuffle ? suite_->children_of(parent) : path.back()); ++index) {
    const Path sibling = child_of(parent, index);
    if (sibling != path && !scopes_.contains(sibling) && is_pinned(sibling)) return false;
  }
  return true;
}

bool Oracle::has_thread(const Path& path, std::size_t threads_made) const {
  if (is_pinned(path)) return thread_is_idle_at(parent_of(path));
  std::set<std::size_t> taken;
  for (const Path& other : open_) {
    if (is_within(path, other) && thread_is_idle_at(other)) return true;
    taken.insert(scopes_.at(other).thread);
  }
  return taken.size() < std::max(threads_made, max_threads_);
}

// A holder with children may have taken several permits for them, so a limit is counted exactly only among tests.
bool Oracle::may_meet_a_holder(const Path& path) const {
  const std::vector<Use> wanted = held(path);
  for (const Path& other : open_) {
    if (!is_within(path, other) && conflict(wanted, scopes_.at(other).held)) return true;
  }
  for (const Use& use : wanted) {
    if (use.access != Access::limit) continue;
    std::size_t outside = 0;
    bool exact = path.size() == 3;
    for (const Path& other : open_) {
      if (!has(scopes_.at(other).held, Access::limit, use.name)) continue;
      exact = exact && other.size() == 3;
      outside += is_within(path, other) ? 0U : 1U;
    }
    if (outside >= (exact ? use.limit() : 1)) return true;
  }
  return false;
}

void Oracle::expect_no_idle_job(std::size_t threads_made) {
  const bool job_idles = running() < jobs_;
  const std::vector<Path> waiting = unstarted();
  for (const Path& path : open_) {
    const bool has_more =
        std::any_of(waiting.begin(), waiting.end(), [&](const Path& child) { return parent_of(child) == path; });
    expect(!job_idles || scopes_.at(path).phase != Phase::waiting || has_more || open_children(path) > 0 ||
               is_outside_isolation(path),
           path, "is owed its teardown while a job idles");
  }
  // A scope that queues for a lock is allowed to hold up the scopes that ask for the same name later.
  std::vector<std::vector<Use>> queued;
  std::vector<Path> free;
  for (const Path& path : waiting) {
    // A scope that has had to wait keeps its reservations until its parent has room for it.
    const bool has_room = open_children(parent_of(path)) < parallelism(parent_of(path));
    if (may_meet_a_holder(path)) have_waited_.insert(path);
    if (!may_meet_a_holder(path) && (has_room || !have_waited_.contains(path))) {
      free.push_back(path);
    } else if (!has(own(path), Access::isolate)) {
      queued.push_back(held(path));
    }
  }
  for (std::size_t next = 0; next < queued.size(); ++next) {
    std::erase_if(free, [&](const Path& path) {
      if (!share_a_queue(held(path), queued[next])) return false;
      have_waited_.insert(path);
      queued.push_back(held(path));
      return true;
    });
  }
  for (const Path& path : free) {
    const bool could_start = has_turn(path) && open_children(parent_of(path)) < parallelism(parent_of(path)) &&
                             !is_outside_isolation(path) && has_thread(path, threads_made) &&
                             (running() == 0 || !has(own(path), Access::isolate));
    expect(!job_idles || !could_start, path, "could start while a job idles");
  }
}

void Oracle::expect_true_cycle(const Path& victim) {
  expect(std::any_of(open_.begin(), open_.end(),
                     [&](const Path& path) { return !path.empty() && suite_->classes[path[0]].has_provider; }),
         victim, "is in a cycle with no provider");
  expect(running() == 0 && may_meet_a_holder(victim), victim, "fails with a cycle although it could have waited");
}

void Oracle::expect_end() {
  for (const Path& path : open_) expect(path.empty(), path, "was never torn down");
}

}  // namespace property
