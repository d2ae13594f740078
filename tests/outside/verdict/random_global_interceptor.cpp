// Linked into a second copy of random_subject.cpp. A global interceptor makes every process owe a teardown, so the
// test needs one program with it and one without.
#include <argosy/interceptor.hpp>

#include "steps.hpp"

namespace {

struct Engine : argosy::Interceptor {
  [[nodiscard]] bool applies_to(const argosy::ClassContext& /*test_class*/) const override { return false; }

  void before(argosy::Phase& phase) override {
    scripted::run_step({std::string(name_of(phase.step())), "run", &phase.engine_context()});
  }
};

}  // namespace

REGISTER_INTERCEPTOR(Engine);
