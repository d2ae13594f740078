// This test is a separate program, because GoogleTest creates some of its objects at the first failure in a process.
#include <argosy/gmock.hpp>

#include <atomic>
#include <thread>

// GoogleTest and Catch2 both define these macros.
#undef FAIL
#undef SUCCEED
#include "support/harness.hpp"

namespace {

struct Device {
  MOCK_METHOD(void, write, (int));
};

}  // namespace

TEST_CASE("the first failures of two threads do not race") {
  const std::string failures = failures_of([] {
    Device device;
    EXPECT_CALL(device, write).Times(0);
    // The accesses are relaxed, so that the two calls happen in order while ThreadSanitizer sees no synchronisation
    // between them.
    std::atomic<bool> first_failed = false;
    const std::jthread second(argosy::bind([&] {
      while (!first_failed.load(std::memory_order_relaxed)) std::this_thread::yield();
      device.write(2);
    }));
    device.write(1);
    first_failed.store(true, std::memory_order_relaxed);
  });
  CHECK_THAT(failures, Contains("write(1)") && Contains("write(2)"));
}
