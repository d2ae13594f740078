// A program of its own, since GoogleTest makes some of its objects at the first failure of a process.
#include <argosy/gmock.hpp>

#include <atomic>
#include <thread>

// GoogleTest has these names too.
#undef FAIL
#undef SUCCEED
#include "support/harness.hpp"

namespace {

struct Device {
  MOCK_METHOD(void, write, (int));
};

}  // namespace

TEST_CASE("the first failures of two threads are no data race") {
  const std::string failures = failures_of([] {
    Device device;
    EXPECT_CALL(device, write).Times(0);
    // Relaxed, so that the calls come one after the other and ThreadSanitizer still sees nothing that orders them.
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
