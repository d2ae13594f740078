// A custom reporter that lists the three slowest tests. Try it with --report slowest or --report slowest=slowest.txt.
#include <argosy/argosy.hpp>
#include <argosy/reporter.hpp>

#include <chrono>
#include <functional>
#include <map>
#include <string>
#include <thread>

using namespace std::chrono_literals;

class Slowest : public argosy::Reporter {
 public:
  explicit Slowest(argosy::Sink& out) : out_(&out) {}

  void on_event(const argosy::Event& event) override {
    // The string views in an event are valid only during this call, so the reporter stores the id as a string.
    if (const auto* test = event.as<argosy::TestFinished>()) {
      slowest_.emplace(test->timing.duration, argosy::id_of(test->subject));
      if (slowest_.size() > 3) slowest_.erase(std::prev(slowest_.end()));
    }
    if (event.as<argosy::RunFinished>() == nullptr) return;
    for (const auto& [duration, id] : slowest_) out_->write(std::to_string(duration / 1ms) + " ms  " + id + "\n");
  }

  [[nodiscard]] bool wants_steps() const override { return false; }

 private:
  argosy::Sink* out_;
  std::multimap<std::chrono::nanoseconds, std::string, std::greater<>> slowest_;
};
REGISTER_REPORTER("slowest", Slowest);

struct Sleep {
  TEST_CLASS(Sleep, .parallel_arguments(5));

  ARGUMENT_SUPPLIER() { return {1ms, 30ms, 5ms, 20ms, 10ms}; }

  TEST(lasts_long_enough)(std::chrono::milliseconds pause) {
    const auto start = std::chrono::steady_clock::now();
    std::this_thread::sleep_for(pause);
    CHECK(std::chrono::steady_clock::now() - start >= pause);
  }
};
