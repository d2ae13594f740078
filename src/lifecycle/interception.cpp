#include "lifecycle/interception.hpp"

#include <argosy/error.hpp>

#include "text/utf8.hpp"

namespace argosy {
namespace detail {

void intercept(PhaseState phase, Guard guard, FunctionRef<void()> work) {
  const std::span<Interceptor* const> chain = phase.contexts->interceptors;
  const auto goes_on = [&] {
    return is_teardown(phase.step) || (phase.findings->failures.empty() && !phase.findings->skip);
  };
  Phase view(phase);
  std::size_t called = 0;
  for (; called < chain.size() && goes_on(); ++called) guard([&] { chain[called]->before(view); });
  // What was kept from running has not passed, so it must not be forgiven into a pass.
  const bool ran = goes_on();
  const Findings obstacle = ran ? Findings{} : *phase.findings;
  if (ran) work();
  while (called-- > 0) {
    for (Failure& failure : phase.findings->failures) failure.step = phase.step;
    guard([&] { chain[called]->after(view); });
  }
  if (!ran && goes_on())
    phase.findings->skip = "an interceptor kept it from running: " + obstacle.failures.front().message;
}

void forgive(Findings& findings) {
  std::erase_if(findings.failures, [](const Failure& failure) { return failure.kind != Failure::Kind::unowned; });
}

}  // namespace detail

Step Phase::step() const { return state_->step; }

const Subject& Phase::subject() const { return *state_->subject; }

EngineContext& Phase::engine_context() const { return *state_->contexts->engine; }

ClassContext* Phase::class_context() const { return state_->contexts->test_class; }

ArgumentContext* Phase::argument_context() const { return state_->contexts->argument; }

TestContext* Phase::test_context() const { return state_->contexts->test; }

Status Phase::status() const { return state_->findings->status(); }

std::span<const Failure> Phase::failures() const { return state_->findings->failures; }

void Phase::skip(std::string_view reason) {
  if (detail::is_teardown(step()))
    throw Error("an interceptor cannot skip " + std::string(name_of(step())) + ": a teardown always runs");
  if (!state_->findings->skip) state_->findings->skip = detail::valid_utf8(reason);
}

void Phase::fail(std::string_view message) {
  state_->findings->failures.push_back({Failure::Kind::check, {}, detail::valid_utf8(message), step()});
}

void Phase::forgive() {
  if (status() == Status::failed &&
      (step() == Step::engine_start || step() == Step::construct || step() == Step::argument_supplier)) {
    throw Error("an interceptor cannot forgive " + std::string(name_of(step())) +
                ": nothing can go on without its result");
  }
  detail::forgive(*state_->findings);
}

}  // namespace argosy
