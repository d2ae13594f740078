// The test classes that locks_test.py runs. A note starts with "+" if a step enters a section, and with "-" if it
// leaves one.
#include <map>
#include <random>

#include "../support/journal.hpp"

namespace {

void stay_inside(const std::string& section) {
  note("+" + section);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  note("-" + section);
}

struct DeclaredWriter {
  TEST_CLASS(DeclaredWriter, .read_lock("value").parallel_arguments(2).parallel_tests(3).tag("protected"));
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(writes, .lock("value"))() { stay_inside("writer"); }
  TEST(reads)() { stay_inside("reader"); }
  TEST(reads_too)() { stay_inside("reader"); }
};

struct ProvidedWriter {
  TEST_CLASS(ProvidedWriter, .read_lock("value").parallel_tests(2).tag("protected"));
  LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.test_name() == "writes") request.lock("value");
  }
  TEST(writes)() { stay_inside("writer"); }
  TEST(reads)() { stay_inside("reader"); }
};

struct Exclusive {
  TEST_CLASS(Exclusive, .lock("value").tag("protected"));
  TEST(writes)() { stay_inside("writer"); }
  TEST(writes_too)() { stay_inside("writer"); }
};

struct SharesItsObject {
  TEST_CLASS(SharesItsObject);
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(reads)() const { CHECK(member == 1); }
  TEST(reads_too)() const { CHECK(member == 1); }
  int member = 1;
};

// Notes in which process its option is evaluated.
struct NotesItsOption {
  TEST_CLASS(NotesItsOption, .order((note("option"), 1)).limit("licences", 2));
  TEST(t)() {}
};

struct DisagreesOnALimit {
  TEST_CLASS(DisagreesOnALimit);
  LOCK_PROVIDER(argosy::LockRequest& request) {
    if (request.is_test()) request.limit("licences", 3);
  }
  TEST(t)() {}
};

// The first class holds a lock until the third has run in two workers, while the second waits for that lock.
struct HoldsTheLock {
  TEST_CLASS(HoldsTheLock, .lock("value").order(1).tag("capped"));
  TEST(t)() { await_note("spread", 2); }
};

TEST_CASE("waits for the lock", .lock("value").order(2).tag("capped")) {}

struct Spreads {
  TEST_CLASS(Spreads, .order(3).tag("capped"));
  ARGUMENT_SUPPLIER() { return {1, 2}; }
  TEST(t)() { meet("spread", 2); }
};

// Gives random locks to its arguments and tests, which can form cycles. The variable SEED chooses them. The
// classes from number 3 on have a nested class, and take a member of the pool "d" in place of an exclusive lock on it.
template <unsigned Number>
struct RandomLocks {
  TEST_CLASS(RandomLocks, .parallel_arguments(3).parallel_tests(2).tag(Number < 3 ? "random" : "nested"));
  ARGUMENT_SUPPLIER() { return {0U, 1U, 2U}; }
  LOCK_PROVIDER(argosy::LockRequest& request, unsigned argument) {
    for (const auto& [name, writes] : locks_of(argument, request.test_name()))
      !writes ? request.read_lock(name) : is_pool(name) ? request.one_of(name) : request.lock(name);
  }
  BEFORE_ALL(unsigned argument, argosy::Context& context) { note_locks('+', argument, "", context); }
  TEST(x)(unsigned argument, argosy::Context& context) { hold_locks(argument, "x", context); }
  TEST(y)(unsigned argument, argosy::Context& context) { hold_locks(argument, "y", context); }
  AFTER_ALL(unsigned argument, argosy::Context& context) { note_locks('-', argument, "", context); }

  static bool is_pool(const std::string& name) { return Number >= 3 && name == "d"; }

  // Says for each name whether the lock is exclusive. `test` is empty for the locks of the argument.
  static std::map<std::string, bool> locks_of(unsigned argument, std::string_view test) {
    std::seed_seq seed{
        static_cast<unsigned>(std::stoul(variable("SEED"))), Number, argument,
        test.empty() ? 0U : static_cast<unsigned>(test.front()) + static_cast<unsigned>(test.size() - 1)};
    std::minstd_rand random(seed);
    std::map<std::string, bool> locks;
    for (const char* name : {"a", "b", "c", "d"}) {
      if (random() % 4 == 0) locks[name] = random() % 2 == 0;
    }
    if (test.empty() || variable("ORDERED").empty()) return locks;
    // No cycle can form if a test needs only names that come after all the names of its argument.
    const std::map<std::string, bool> held = locks_of(argument, "");
    if (!held.empty()) locks.erase(locks.begin(), locks.upper_bound(held.rbegin()->first));
    return locks;
  }

  static void note_lock(char sign, unsigned argument, const std::string& inside, const std::string& use) {
    note(std::string(1, sign) + " " + std::to_string(Number) + "/" + std::to_string(argument) + "/" + inside + " " +
         use);
  }

  static void note_locks(char sign, unsigned argument, const std::string& test, const argosy::Context& context) {
    for (const auto& [name, writes] : locks_of(argument, test))
      note_lock(sign, argument, test,
                writes ? "writes " + (is_pool(name) ? context.resource(name) : name) : "reads " + name);
  }

  static void hold_locks(unsigned argument, const std::string& test, const argosy::Context& context) {
    note_locks('+', argument, test, context);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    note_locks('-', argument, test, context);
  }
};
template struct RandomLocks<0>;
template struct RandomLocks<1>;
template struct RandomLocks<2>;
template struct RandomLocks<3>;
template struct RandomLocks<4>;

template <unsigned Number>
struct NestedLocks {
  NESTED_CLASS(NestedLocks, RandomLocks<Number>,
               .name("Inner").parallel_tests(2).lock(Number == 3 ? "a" : "b").one_of("d"));
  BEFORE_ALL(unsigned argument, argosy::Context& context) { note_own_locks('+', argument, context); }
  TEST(x)(unsigned argument, argosy::Context& context) { RandomLocks<Number>::hold_locks(argument, "Inner.x", context); }
  TEST(yy)(unsigned argument, argosy::Context& context) {
    RandomLocks<Number>::hold_locks(argument, "Inner.yy", context);
  }
  AFTER_ALL(unsigned argument, argosy::Context& context) { note_own_locks('-', argument, context); }

  static void note_own_locks(char sign, unsigned argument, const argosy::Context& context) {
    RandomLocks<Number>::note_lock(sign, argument, "Inner.", Number == 3 ? "writes a" : "writes b");
    RandomLocks<Number>::note_lock(sign, argument, "Inner.", "writes " + context.resource("d"));
  }
};
template struct NestedLocks<3>;
template struct NestedLocks<4>;

}  // namespace
