// Classes for what selection_test.py checks about blocked tests, reports, merges, reruns and selection. BROKEN
// names the one thing that goes wrong in a run. With no such variable, every test passes or is skipped.
#include <argosy/reporter.hpp>

#include <stdexcept>

#include "fixed_cases.hpp"

namespace {

bool is_broken(const std::string& part) { return variable("BROKEN") == part; }

void fail_if_broken(const std::string& part) {
  if (is_broken(part)) fail_check(part);
}

struct Chain {
  TEST_CLASS(Chain, .tag("quick"));

  TEST(first)() {
    if (is_broken("crash")) std::abort();
    fail_if_broken("first");
  }

  TEST(second, .depends_on("first"))() {}
  TEST(third, .depends_on("second"))() { fail_if_broken("third"); }
};

struct Disks {
  TEST_CLASS(Disks, .tag("slow"));

  ARGUMENT_SUPPLIER() { return {"hdd", "ssd"}; }

  BEFORE_ALL(const std::string& disk) { fail_if_broken("before_all " + disk); }

  TEST(reads)(argosy::TestContext& context) {
    if (is_broken("destructor")) use_up_fixture([] { fail_check("destructor"); });
    if (is_broken("signal")) {
      note("waiting for the signal");
      wait_until_told_to_stop(context);
    }
  }

  TEST(writes, .depends_on("reads"))() {}

  AFTER_ALL(const std::string& disk) { fail_if_broken("after_all " + disk); }
};

struct Wishes {
  TEST_CLASS(Wishes);

  TEST(skips)() { SKIP("not today"); }
  TEST(disabled, .disabled())() { fail_if_broken("disabled"); }
  TEST(known, .should_fail())() { fail_check("known"); }
  TEST(after_skips, .depends_on("skips"))() {}
  TEST(after_disabled, .depends_on("disabled"))() {}
  TEST(after_known, .depends_on("known"))() {}
  TEST(two_links_down, .depends_on("after_skips"))() {}
};

/// Goes wrong at the first result, or at the event that ends the run.
struct Faulty : argosy::Reporter {
  void on_event(const argosy::Event& event) override {
    if (event.as<argosy::TestFinished>() != nullptr) {
      if (is_broken("reporter throws")) throw std::runtime_error("reporter throws");
      fail_if_broken("reporter checks");
    }
    if (event.as<argosy::RunFinished>() != nullptr) {
      if (is_broken("reporter throws last")) throw std::runtime_error("reporter throws last");
      if (is_broken("reporter exits last")) std::exit(0);
      fail_if_broken("reporter checks last");
    }
  }
};

const Fixture static_object([] { fail_if_broken("static destructor"); });

}  // namespace

REGISTER_REPORTER("faulty", Faulty);
