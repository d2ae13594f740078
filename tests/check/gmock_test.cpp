#include <argosy/gmock.hpp>

#include <thread>

// GoogleTest and Catch2 both define these macros.
#undef FAIL
#undef SUCCEED
#include "support/harness.hpp"

namespace {

struct Device {
  MOCK_METHOD(int, read, (int));
};

struct Mocked {
  ARGOSY_TEST_CLASS(Mocked, .parallel_arguments(4));
  ARGOSY_ARGUMENT_SUPPLIER() { return {"met", "unmet", "unexpected", "on a thread"}; }
  ARGOSY_TEST(t)(const std::string& kind, argosy::TestContext& context) {
    signals().meet("all running", 4);
    context.defer([] { signals().meet("all verified", 4); });
    auto& device = context.map().emplace<Device>();
    EXPECT_CALL(device, read(1)).WillOnce(testing::Return(5));
    if (kind != "unmet") ARGOSY_CHECK(device.read(1) == 5);
    if (kind == "unexpected") device.read(2);
    if (kind == "on a thread") std::jthread(argosy::bind([&] { device.read(1); })).join();
  }
};

}  // namespace

TEST_CASE("a failed expectation fails the right test while arguments run in parallel") {
  const Run result = run<Mocked>();
  CHECK(result.sorted_results() == Strings{"failed Mocked/t/on a thread", "failed Mocked/t/unexpected",
                                           "failed Mocked/t/unmet", "passed Mocked/t/met"});
  CHECK_THAT(result.failure("Mocked/t/unmet"), Contains("EXPECT_CALL(device, read(1))") && Contains("never called"));
  CHECK_THAT(result.failure("Mocked/t/unexpected"),
             Catch::StartsWith("Unexpected mock function call") && Contains("read(2)"));
  CHECK_THAT(result.failure("Mocked/t/on a thread"), Contains("called more times than expected"));
  CHECK_THAT(result.by_id.at("Mocked/t/unmet").places.front(), Contains(__FILE__));
}

TEST_CASE("GoogleMock's matchers work in CHECK_THAT") {
  CHECK(failures_of([] {
          ARGOSY_CHECK_THAT(std::vector{1, 2}, testing::ElementsAre(1, testing::Gt(1)));
          const int number = 1;
          ARGOSY_CHECK_THAT(number, testing::Ref(number));
          ARGOSY_CHECK_THROWS_WITH(testing::HasSubstr("oo"), throw std::runtime_error("boom"));
        }) == "");
  CHECK_THAT(failures_of([] { ARGOSY_CHECK_THAT(std::vector{1, 2}, testing::Each(testing::Lt(2))); }),
             Catch::EndsWith(
                 "value: [1, 2]\n  expected: only contains elements that is < 2\n  whose element #1 doesn't match"));
}

TEST_CASE("GoogleTest's assertions in a helper fail the test") {
  CHECK_THAT(failures_of([] { EXPECT_EQ(1, 2); }), Catch::StartsWith("Expected equality of these values"));
}
