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
    for (std::size_t position = 0; position < suite_->classes.size(); ++position) check_results_of_class(position);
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
    if (id.kind == MemberKind::before_all || id.kind == MemberKind::after_all) {
      path.push_back(static_cast<argosy::ArgumentContext*>(values[0])->argument().index());
    } else if (id.kind == MemberKind::before_each || id.kind == MemberKind::test || id.kind == MemberKind::after_each) {
      const auto& test = *static_cast<argosy::TestContext*>(values[0]);
      path.insert(path.end(), {test.argument().index(), std::stoul(test.name().substr(1))});
    } else if (id.kind == MemberKind::argument_supplier) {
      for (std::size_t index = 0; index < suite.children_of(path); ++index) result->add(index);
      return;
    }
    current->step(id.kind, path);
  }

  static void provide(Path path, argosy::LockRequest& request) {
    path.push_back(request.argument().index());
    if (request.is_test()) path.push_back(std::stoul(std::string(request.test_name().substr(1))));
    for (const property::Use& use : current->suite_->provided(path)) {
      if (use.access == property::Access::write) request.lock(use.name);
      if (use.access == property::Access::read) request.read_lock(use.name);
      if (use.access == property::Access::limit) request.limit(use.name, use.limit());
    }
  }

  void step(MemberKind kind, const Path& path) {
    const bool opens = kind == MemberKind::prepare || kind == MemberKind::before_all || kind == MemberKind::before_each;
    const bool tears_down = kind == MemberKind::conclude || kind == MemberKind::after_all;
    const bool fails = suite_->fails(path);
    std::unique_lock lock(mutex_);
    if (opens) oracle_.open(path, thread_number());
    if (tears_down) oracle_.resume(path, thread_number());
    if (kind == MemberKind::test) bodies_.insert(path);
    lock.unlock();
    std::this_thread::yield();
    lock.lock();
    if (opens && path.size() < 3) oracle_.wait(path, !fails);
    if (tears_down || kind == MemberKind::after_each) oracle_.close(path);
    lock.unlock();
    if (fails && (path.size() < 3 ? opens : kind == MemberKind::test)) ARGOSY_FAIL("as planned");
  }

  std::optional<Status> take_result(const std::string& id) {
    const auto found = results_.find(id);
    if (found == results_.end()) return std::nullopt;
    return results_.extract(found).mapped();
  }

  void check_results_of_class(std::size_t position) {
    const property::ClassSpec& spec = suite_->classes[position];
    const bool may_stop = suite_->fail_fast && any_failure_;
    for (std::size_t test = 0; test < spec.tests.size(); ++test) {
      if (const auto whole = take_result(property::name_of({position}) + "/t" + std::to_string(test))) {
        oracle_.expect(whole == Status::skipped && (may_stop || suite_->fails({position})), {position},
                       "lost its arguments");
        continue;
      }
      for (std::size_t argument = 0; argument < spec.arguments; ++argument)
        check_result_of_test({position, argument, test}, may_stop);
    }
  }

  void check_result_of_test(const Path& path, bool may_stop) {
    const property::ClassSpec& spec = suite_->classes[path[0]];
    const Path argument{path[0], path[1]};
    const std::optional<Status> status = take_result(property::name_of(path));
    const auto passed = [&](std::size_t test) {
      return bodies_.contains(child_of(argument, test)) && !suite_->fails(child_of(argument, test));
    };
    const std::set<std::size_t>& needed = spec.tests[path[2]].prerequisites;
    const bool unblocked = std::all_of(needed.begin(), needed.end(), passed);
    if (bodies_.contains(path)) {
      oracle_.expect(status == (suite_->fails(path) ? Status::failed : Status::passed), path, "has the wrong result");
      return oracle_.expect(unblocked, path, "ran though its prerequisite did not pass");
    }
    oracle_.expect(status == Status::skipped || (any_cycle_ && status == Status::failed), path,
                   "did not run, and is not reported so");
    oracle_.expect(
        may_stop || any_cycle_ || suite_->fails(argument) || !unblocked || (spec.stop_on_failure && any_failure_), path,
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
