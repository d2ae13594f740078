#include "schedule/random/oracle.hpp"

#include <algorithm>

namespace property {
namespace {

bool is_within(const Path& path, const Path& outer) {
  return path.size() >= outer.size() && std::equal(outer.begin(), outer.end(), path.begin());
}

bool is_child(const Path& path, const Path& parent) {
  return path.size() == parent.size() + 1 && is_within(path, parent);
}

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
    std::string text = suite_->name_of(scope);
    for (const Use& use : scope.empty() ? std::vector<Use>{} : held(scope))
      text += std::string(" ") + "wrlio"[static_cast<int>(use.access)] + ":" + use.name;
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
  std::vector<Use> uses;
  const auto add = [&](const Path& scope, std::size_t least_depth, std::size_t most_depth) {
    for (const Use& use : suite_->body_at(scope).uses) {
      if (use.depth >= least_depth && use.depth <= most_depth) uses.push_back(use);
    }
  };
  if (suite_->is_test(path)) {
    uses = suite_->test_at(path).uses;
    for (Path outer = parent_of(path); outer.size() > 1; outer.pop_back()) add(outer, 3, 3);
  } else if (suite_->is_nested(path)) {
    add(path, 1, 2);
  } else {
    add(path, path.size(), path.size());
  }
  if (path.size() != 2) return uses;
  // The class's lock covers BeforeAll and AfterAll too, so the arguments take turns if a test writes its name.
  for (const Use& use : declared({path[0]})) {
    if (has(declared_inside(path), Access::write, use.name)) uses.push_back({Access::write, use.name});
  }
  return uses;
}

std::vector<Use> Oracle::declared_inside(const Path& path) const {
  std::vector<Use> uses;
  // All arguments declare the same.
  for (std::size_t index = 0; index < (path.size() == 1 ? 1 : suite_->children_of(path)); ++index) {
    for (const Use& use : declared(child_of(path, index))) uses.push_back(use);
    for (const Use& use : declared_inside(child_of(path, index))) uses.push_back(use);
  }
  return uses;
}

std::vector<Use> Oracle::around_tests(const Path& parent) const {
  std::vector<Use> uses = parent.size() > 2 ? around_tests(parent_of(parent)) : std::vector<Use>{};
  for (const Use& use : suite_->body_at(parent).uses) {
    if (use.depth != 3) uses.push_back(use);
  }
  return uses;
}

// Each test reads the names that the scopes around it declare, if another test can write them.
std::vector<Use> Oracle::inherited(const Path& parent) const {
  std::vector<Use> uses = parent.size() > 2 ? inherited({parent[0], parent[1]}) : std::vector<Use>{};
  const std::vector<Use> inside = declared_inside(parent);
  for (const Use& use : around_tests(parent)) {
    const bool may_be_written = suite_->classes[parent[0]].has_provider || has(inside, Access::write, use.name);
    if (use.access != Access::isolate && may_be_written) uses.push_back({Access::read, use.name});
  }
  return uses;
}

const std::vector<Use>& Oracle::own(const Path& path) const {
  if (own_.contains(path)) return own_.at(path);
  std::vector<Use> uses = declared(path);
  for (const Use& use : suite_->provided(path)) uses.push_back(use);
  if (suite_->is_test(path)) {
    for (const Use& use : inherited(parent_of(path))) uses.push_back(use);
  }
  return own_[path] = uses;
}

const std::vector<Use>& Oracle::held(const Path& path) const {
  if (held_.contains(path)) return held_.at(path);
  std::vector<Use> uses = own(path);
  if (uses.empty() || suite_->is_test(path)) return held_[path] = uses;
  for (const Use& use : declared_inside(path)) uses.push_back(use);
  const std::vector<Use> reads = inherited(path.size() == 1 ? child_of(path, 0) : path);
  if (std::any_of(reads.begin(), reads.end(), [&](const Use& use) { return has(uses, Access::write, use.name); }))
    uses.insert(uses.end(), reads.begin(), reads.end());
  return held_[path] = uses;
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
  const Body& body = suite_->body_at(parent);
  return body.parallel_tests.value_or(
      or_cores(suite_->test_parallelism, std::any_of(body.tests.begin(), body.tests.end(), concurrent)));
}

bool Oracle::is_pinned(const Path& path) const {
  if (suite_->is_nested(path) || parallelism(parent_of(path)) == 1) return true;
  if (path.size() == 2) return false;
  const Mode mode = path.size() == 1 ? suite_->classes[path[0]].mode : suite_->test_at(path).mode;
  if (mode != Mode::by_default) return mode == Mode::same_thread;
  if (path.size() == 1) return suite_->class_parallelism.value_or(suite_->jobs.value_or(1)) == 1;
  if (suite_->body_at(path).parallel_tests) return false;
  for (Path outer = parent_of(path); outer.size() > 1; outer.pop_back()) {
    if (suite_->body_at(outer).mode == Mode::same_thread) return true;
  }
  const std::vector<Use> around = around_tests(parent_of(path));
  return suite_->test_parallelism == 1 || std::any_of(around.begin(), around.end(), [](const Use& use) {
           return use.access != Access::read && use.access != Access::limit;
         });
}

std::size_t Oracle::running() const {
  return static_cast<std::size_t>(std::count_if(
      open_.begin(), open_.end(), [&](const Path& path) { return scopes_.at(path).phase != Phase::waiting; }));
}

std::size_t Oracle::open_children(const Path& parent) const {
  return static_cast<std::size_t>(
      std::count_if(open_.begin(), open_.end(), [&](const Path& path) { return is_child(path, parent); }));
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
  expect(has_room(path), path, "more siblings than the parallelism");
  for (std::size_t index = 0; suite_->is_test(path) && index < suite_->children_of(parent); ++index) {
    const Path sibling = child_of(parent, index);
    expect(!suite_->is_nested(sibling) || !scopes_.contains(sibling), path, "starts after a nested class beside it");
  }
  expect(!is_pinned(path) || thread == outer.thread, path, "is not on its parent's thread");
  threads_.insert(thread);
  expect(threads_.size() <= max_threads_, path, "more threads than --max-threads");
  for (const Path& other : open_) {
    const Scope& scope = scopes_.at(other);
    expect(scope.thread != thread || (is_within(path, other) && scope.phase == Phase::waiting), path,
           "takes the thread of a scope that is not its ancestor");
  }
  if (suite_->is_test(path)) {
    for (const std::size_t test : suite_->test_at(path).prerequisites) {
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

void Oracle::see_members(const Path& path, const std::map<std::string, std::string>& members) {
  Scope& scope = scopes_.at(path);
  const std::map<std::string, std::string>& around = scopes_.at(parent_of(path)).members;
  scope.members = members;
  for (const auto& [pool, names] : suite_->pools) {
    const bool declares_it = has(scope.own, Access::one_of, pool);
    expect(members.contains(pool) == (declares_it || around.contains(pool)), path, "has a member too many or too few");
    if (!members.contains(pool)) continue;
    const std::string& member = members.at(pool);
    expect(std::count(names.begin(), names.end(), member) == 1, path, "has a member that is not in the pool");
    expect(!around.contains(pool) || around.at(pool) == member, path, "takes a second member");
    if (!declares_it) continue;
    for (const Path& other : open_) {
      const Scope& rival = scopes_.at(other);
      // A scope whose members are not known yet is compared with this one when they are.
      if (!rival.members.contains(pool)) continue;
      expect(is_within(path, other) || !has(rival.own, Access::one_of, pool) || rival.members.at(pool) != member, path,
             "has the member of another scope");
    }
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

// A nested class never runs beside another child of its outer scope.
bool Oracle::has_room(const Path& path) const {
  return open_children(parent_of(path)) < (suite_->is_nested(path) ? 1 : parallelism(parent_of(path)));
}

bool Oracle::tests_have_ended(const Path& parent) const {
  for (std::size_t test = 0; test < suite_->body_at(parent).tests.size(); ++test) {
    if (!has_closed(child_of(parent, test))) return false;
  }
  return true;
}

bool Oracle::has_turn(const Path& path) const {
  const Path parent = parent_of(path);
  if (suite_->is_nested(path) && !tests_have_ended(parent)) return false;
  if (suite_->is_test(path)) {
    const std::set<std::size_t>& needed = suite_->test_at(path).prerequisites;
    if (!std::all_of(needed.begin(), needed.end(),
                     [&](std::size_t test) { return has_closed(child_of(parent, test)); }))
      return false;
  }
  if (!is_pinned(path)) return true;
  // The oracle does not know a shuffled order, so a pinned scope is then known to be next only if it is the last.
  for (std::size_t index = 0; index < (suite_->shuffle ? suite_->children_of(parent) : path.back()); ++index) {
    const Path sibling = child_of(parent, index);
    if (suite_->is_nested(sibling) != suite_->is_nested(path)) continue;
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

bool Oracle::may_meet_a_holder(const Path& path) const {
  const std::vector<Use>& wanted = held(path);
  if (wanted.empty()) return false;
  for (const Path& other : open_) {
    if (!is_within(path, other) && conflict(wanted, scopes_.at(other).held)) return true;
  }
  return std::any_of(wanted.begin(), wanted.end(), [&](const Use& use) { return may_lack_a_permit(path, use); });
}

// A holder with children may have taken several permits for them. So permits are counted exactly only among tests, and
// among the scopes that hold a member themselves.
bool Oracle::may_lack_a_permit(const Path& path, const Use& use) const {
  if (use.access != Access::limit && use.access != Access::one_of) return false;
  const auto needs_one = [&](const Path& scope) {
    return suite_->is_test(scope) || has(own(scope), Access::one_of, use.name);
  };
  std::vector<Path> outside;
  bool exact = needs_one(path);
  for (const Path& other : open_) {
    if (!has(scopes_.at(other).held, use.access, use.name)) continue;
    // The open scopes are in an order in which each is directly followed by its descendants.
    if (!outside.empty() && is_within(other, outside.back())) continue;
    exact = exact && needs_one(other) && !is_within(path, other);
    if (!is_within(path, other)) outside.push_back(other);
  }
  return outside.size() >= (exact ? use.limit() : 1);
}

void Oracle::expect_no_idle_job(std::size_t threads_made) {
  const bool job_idles = running() < jobs_;
  const std::vector<Path> waiting = unstarted();
  for (const Path& path : open_) {
    const bool has_more =
        std::any_of(waiting.begin(), waiting.end(), [&](const Path& child) { return is_child(child, path); });
    expect(!job_idles || scopes_.at(path).phase != Phase::waiting || has_more || open_children(path) > 0 ||
               is_outside_isolation(path),
           path, "is owed its teardown while a job idles");
  }
  // A scope that queues for a lock is allowed to hold up the scopes that ask for the same name later.
  std::vector<const std::vector<Use>*> queued;
  std::vector<Path> free;
  for (const Path& path : waiting) {
    // A scope that has had to wait keeps its reservations until its parent has room for it.
    const bool may_wait = may_meet_a_holder(path);
    if (may_wait) have_waited_.insert(path);
    if (!may_wait && (has_room(path) || !have_waited_.contains(path))) {
      free.push_back(path);
    } else if (!has(own(path), Access::isolate)) {
      queued.push_back(&held(path));
    }
  }
  for (std::size_t next = 0; next < queued.size(); ++next) {
    std::erase_if(free, [&](const Path& path) {
      if (!share_a_queue(held(path), *queued[next])) return false;
      have_waited_.insert(path);
      queued.push_back(&held(path));
      return true;
    });
  }
  for (const Path& path : free) {
    const bool could_start = has_turn(path) && has_room(path) && !is_outside_isolation(path) &&
                             has_thread(path, threads_made) && (running() == 0 || !has(own(path), Access::isolate));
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
