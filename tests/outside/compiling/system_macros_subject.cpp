// Uses the names that take the place of those that system headers define as macros. system_macros_test.py compiles this
// file with the system headers before and after Argosy's.
#include <argosy/argosy.hpp>
#include <argosy/interceptor.hpp>
#include <argosy/reporter.hpp>

#include <chrono>

namespace {

struct StatusCheck : argosy::Interceptor {
  void after(argosy::Phase& phase) override {
    const argosy::ResultStatus status = phase.status();
    CHECK(argosy::name_of(status) == "passed");
  }
};
REGISTER_INTERCEPTOR(StatusCheck);

struct TimeLimitReporter : argosy::Reporter {
  explicit TimeLimitReporter(argosy::Sink& sink) : out(&sink) {}

  void on_event(const argosy::Event& event) override {
    const auto* test = event.as<argosy::TestFinished>();
    if (test == nullptr || test->status != argosy::ResultStatus::failed) return;
    if (test->failures[0].kind == argosy::Failure::Kind::timeout) out->write(test->failures[0].message + "\n");
  }

  argosy::Sink* out;
};
REGISTER_REPORTER("time-limits", TimeLimitReporter);

struct Spellings {
  TEST_CLASS(Spellings, .time_limit(std::chrono::minutes(10)));
  ARGUMENT_SUPPLIER() { return std::vector<std::size_t>{0, 1}; }

  TEST(knows_its_position)(const argosy::ArgumentContext& context, std::size_t expected) {
    CHECK(context.argument().position() == expected);
  }
};

}  // namespace

TEST_CASE("passes its limit", .time_limit(std::chrono::milliseconds(1))) {
  while (!argosy::this_test().should_stop()) {
  }
}
