// This example has two interceptors: one for the whole program, and one for a single class.
#include <argosy/argosy.hpp>
#include <argosy/interceptor.hpp>

#include <algorithm>
#include <filesystem>
#include <string>

// Skips the classes with the tag "network", unless the user gives -D network.available=true.
struct NeedsNetwork : argosy::Interceptor {
  [[nodiscard]] bool applies_to(const argosy::ClassContext& test_class) const override {
    return std::count(test_class.tags().begin(), test_class.tags().end(), "network") > 0;
  }

  void before(argosy::Phase& phase) override {
    if (phase.step() != argosy::Step::prepare) return;
    if (!phase.engine_context().config().get("network.available", false)) phase.skip("give -D network.available=true");
  }
};
REGISTER_INTERCEPTOR(NeedsNetwork);

struct Download {
  TEST_CLASS(Download, .tag("network"));
  TEST(is_allowed)(argosy::TestContext& context) { CHECK(context.config().get<bool>("network.available")); }
};

// Fails a test that changes the working directory and does not change it back. One interceptor may serve several tests
// concurrently, so it keeps the original directory in the map of the test and not in a member.
struct KeepsWorkingDirectory : argosy::Interceptor {
  void before(argosy::Phase& phase) override {
    if (phase.step() == argosy::Step::test)
      phase.test_context()->map().put("directory", std::filesystem::current_path());
  }

  void after(argosy::Phase& phase) override {
    if (phase.step() != argosy::Step::test) return;
    const auto& before = phase.test_context()->map().get<std::filesystem::path>("directory");
    if (std::filesystem::current_path() == before) return;
    phase.fail("the test left the working directory at " + std::filesystem::current_path().string());
    std::filesystem::current_path(before);
  }
};

struct Paths {
  TEST_CLASS(Paths, .intercept<KeepsWorkingDirectory>().isolated());

  TEST(keeps_the_directory)() { CHECK(std::filesystem::exists(".")); }
  TEST(changes_the_directory, .disabled("use --run-disabled to see the interceptor fail it"))() { std::filesystem::current_path("/dev"); }
};
