// Runs random suites through the whole engine, on real threads.
#include "support/catch.hpp"

#include <argosy/argosy.hpp>

#include <mutex>
#include <thread>

#include "cli/program.hpp"
#include "schedule/random/declarations.hpp"
#include "schedule/random/oracle.hpp"

using namespace argosy;
using namespace argosy::detail;
using property::child_of;
using property::Path;

namespace {

class ThreadedRun final : public Reporter, public Sink {
 public:
  explicit ThreadedRun(const property::Suite& suite) : suite_(&suite), oracle_(suite, argosy::usable_cores()) {}

  std::vector<std::string> run() {
    current = this;
    thread_number();
    std::vector<std::string> words = suite_->flags();
    words.insert(words.begin(), "tests");
    const int code = run_program({words, {}, {}, property::declarations_of(*suite_, &invoke), *this, *this, {this}});
    oracle_.expect(code == (any_failure_ ? 1 : 0), {}, "has the wrong exit code");
    oracle_.expect_end();
    for (std::size_t position = 0; position < suite_->classes.size(); ++position) check_results_inside({position, 0});
    oracle_.expect(results_.empty(), {}, "reported a test twice, or one that it does not have");
    return oracle_.complaints();
  }

 private:
  static inline ThreadedRun* current = nullptr;

  void write(std::string_view /*text*/) override {}

  void on_event(const Event& event) override {
    const std::lock_guard lock(mutex_);
    if (const auto* hook = event.as<HookFailed>()) {
      any_failure_ = true;
      any_cycle_ = any_cycle_ || hook->step == Step::lock_provider;
    }
    const auto* test = event.as<TestFinished>();
    if (test == nullptr) return;
    results_.emplace(id_of(test->subject), test->status);
    any_failure_ = any_failure_ || test->status == Status::failed;
    any_cycle_ = any_cycle_ || (!test->failures.empty() && test->failures.front().step == Step::lock_provider);
  }

  std::size_t thread_number() { return threads_.emplace(std::this_thread::get_id(), threads_.size()).first->second; }

  static void invoke(const Method& method, void* /*object*/, void* const* values, argosy::Arguments* result) {
    const property::MemberId id = property::member_id(method);
    const property::Suite& suite = *current->suite_;
    Path path{id.test_class};
    if (id.kind == MemberKind::lock_provider) return provide(path, *static_cast<argosy::LockRequest*>(values[0]));
    const argosy::Context* context = nullptr;
    if (id.kind == MemberKind::before_all || id.kind == MemberKind::after_all) {
      const auto* argument = static_cast<argosy::ArgumentContext*>(values[0]);
      path = property::path_in(child_of(path, argument->argument().index()), id.nested);
      context = argument;
    } else if (id.kind == MemberKind::before_each || id.kind == MemberKind::test || id.kind == MemberKind::after_each) {
      const auto* test = static_cast<argosy::TestContext*>(values[0]);
      path = property::path_in(child_of(path, test->argument().index()), test->name());
      context = test;
    } else if (id.kind == MemberKind::argument_supplier) {
      for (std::size_t index = 0; index < suite.children_of(path); ++index) result->add(index);
      return;
    } else {
      context = static_cast<argosy::ClassContext*>(values[0]);
    }
    current->step(id.kind, path, *context);
  }

  static void provide(const Path& test_class, argosy::LockRequest& request) {
    const Path path =
        property::path_in(child_of(test_class, request.argument().index()), std::string(request.test_name()));
    for (const property::Use& use : current->suite_->provided(path)) {
      if (use.access == property::Access::write) request.lock(use.name);
      if (use.access == property::Access::read) request.read_lock(use.name);
      if (use.access == property::Access::limit) request.limit(use.name, use.limit());
      if (use.access == property::Access::one_of) request.one_of(use.name);
    }
  }

  std::map<std::string, std::string> members_in(const argosy::Context& context) const {
    std::map<std::string, std::string> members;
    for (const auto& [pool, names] : suite_->pools) {
      try {
        members.emplace(pool, context.resource(pool));
      } catch (const argosy::Error&) {  // NOLINT(bugprone-empty-catch): the oracle judges whether a member is missing
      }
    }
    return members;
  }

  void step(MemberKind kind, const Path& path, const argosy::Context& context) {
    const bool opens = kind == MemberKind::prepare || kind == MemberKind::before_all || kind == MemberKind::before_each;
    const bool tears_down = kind == MemberKind::conclude || kind == MemberKind::after_all;
    const bool fails = suite_->fails(path);
    const bool is_test = suite_->is_test(path);
    std::unique_lock lock(mutex_);
    if (opens) oracle_.open(path, thread_number());
    if (opens) oracle_.see_members(path, members_in(context));
    if (tears_down) oracle_.resume(path, thread_number());
    if (kind == MemberKind::test) bodies_.insert(path);
    lock.unlock();
    std::this_thread::yield();
    lock.lock();
    if (opens && !is_test) oracle_.wait(path, !fails);
    if (tears_down || kind == MemberKind::after_each) oracle_.close(path);
    lock.unlock();
    if (fails && (is_test ? kind == MemberKind::test : opens)) ARGOSY_FAIL("as planned");
  }

  std::optional<Status> take_result(const std::string& id) {
    const auto found = results_.find(id);
    if (found == results_.end()) return std::nullopt;
    return results_.extract(found).mapped();
  }

  // Checks the tests in the scope for all arguments. `parent` is the scope for the first argument.
  void check_results_inside(const Path& parent) {
    const bool may_stop = suite_->fail_fast && any_failure_;
    for (std::size_t index = 0; index < suite_->children_of(parent); ++index) {
      Path path = child_of(parent, index);
      const std::string id = suite_->name_of(path);
      if (suite_->is_nested(path)) {
        check_results_inside(path);
      } else if (const auto whole = take_result(id.substr(0, id.rfind('/')))) {
        oracle_.expect(whole == Status::skipped && (may_stop || suite_->fails({path[0]})), {path[0]},
                       "lost its arguments");
      } else {
        for (; path[1] < suite_->classes[path[0]].arguments; ++path[1]) check_result_of_test(path, may_stop);
      }
    }
  }

  bool a_set_up_fails(const Path& scope) const {
    return scope.size() > 1 && (suite_->fails(scope) || a_set_up_fails(property::parent_of(scope)));
  }

  void check_result_of_test(const Path& path, bool may_stop) {
    const property::ClassSpec& spec = suite_->classes[path[0]];
    const Path parent = property::parent_of(path);
    const std::optional<Status> status = take_result(suite_->name_of(path));
    const auto passed = [&](std::size_t test) {
      return bodies_.contains(child_of(parent, test)) && !suite_->fails(child_of(parent, test));
    };
    const std::set<std::size_t>& needed = suite_->test_at(path).prerequisites;
    const bool unblocked = std::all_of(needed.begin(), needed.end(), passed);
    if (bodies_.contains(path)) {
      oracle_.expect(status == (suite_->fails(path) ? Status::failed : Status::passed), path, "has the wrong result");
      return oracle_.expect(unblocked, path, "ran though its prerequisite did not pass");
    }
    oracle_.expect(status == Status::skipped || (any_cycle_ && status == Status::failed), path,
                   "did not run, and is not reported so");
    oracle_.expect(
        may_stop || any_cycle_ || a_set_up_fails(parent) || !unblocked || (spec.stop_on_failure && any_failure_), path,
        "never ran, and nothing kept it from running");
  }

  const property::Suite* suite_;
  std::mutex mutex_;
  property::Oracle oracle_;
  std::map<std::thread::id, std::size_t> threads_;
  std::multimap<std::string, Status> results_;
  std::set<Path> bodies_;
  bool any_failure_ = false;
  bool any_cycle_ = false;
};

}  // namespace

TEST_CASE("500 random suites obey every rule on real threads") {
  for (const std::uint64_t seed : property::seeds(1'000'000, 500)) {
    INFO("PROPERTY_SEED=" << seed);
    const property::Suite suite(seed);
    REQUIRE(ThreadedRun(suite).run() == std::vector<std::string>{});
  }
}
