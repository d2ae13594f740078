// The test classes that locks_test.py runs. A step notes "+name" when it enters a section and "-name" when it leaves.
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

}  // namespace
