#include "lifecycle/interception.hpp"

#include <argosy/error.hpp>

#include "scope/recording.hpp"
#include "text/escapes.hpp"

namespace argosy {
namespace detail {

void intercept(PhaseState phase, CallUserCode call, FunctionRef<void()> work) {
  const std::span<Interceptor* const> chain = phase.contexts->interceptors;
  Outcome& outcome = *phase.outcome;
  const auto may_run = [&] { return is_teardown(phase.step) || outcome.passed(); };
  Phase view(phase);
  std::size_t called = 0;
  for (; called < chain.size() && may_run(); ++called) call([&] { chain[called]->before(view); });
  const bool has_run = may_run();
  const std::string obstacle = has_run || outcome.failures.empty() ? "" : outcome.failures.front().message;
  if (has_run) work();
  while (called-- > 0) {
    for (Failure& failure : outcome.failures) failure.step = phase.step;
    call([&] { chain[called]->after(view); });
  }
  // A step that never ran must not count as passed, even if the failure that stopped it has been forgiven.
  if (!has_run && outcome.passed()) outcome.skip = SkipCause{"an interceptor kept it from running: " + obstacle};
}

}  // namespace detail

Step Phase::step() const { return state_->step; }

const Subject& Phase::subject() const { return *state_->subject; }

EngineContext& Phase::engine_context() const { return *state_->contexts->engine; }

ClassContext* Phase::class_context() const { return state_->contexts->test_class; }

ArgumentContext* Phase::argument_context() const { return state_->contexts->argument; }

TestContext* Phase::test_context() const { return state_->contexts->test; }

Status Phase::status() const { return state_->outcome->status(); }

std::span<const Failure> Phase::failures() const { return state_->outcome->failures; }

void Phase::skip(std::string_view reason) {
  if (detail::is_teardown(step()))
    throw Error("an interceptor cannot skip " + std::string(name_of(step())) + ": a teardown always runs");
  if (!state_->outcome->skip) state_->outcome->skip = detail::SkipCause{detail::escape_invalid_utf8(reason)};
}

void Phase::fail(std::string_view message) {
  state_->outcome->failures.push_back({Failure::Kind::check, {}, detail::escape_invalid_utf8(message), step()});
  detail::announce_failure(state_->outcome->failures.back());
}

void Phase::forgive() {
  if (status() == Status::failed &&
      (step() == Step::engine_start || step() == Step::construct || step() == Step::argument_supplier)) {
    throw Error("an interceptor cannot forgive " + std::string(name_of(step())) +
                ": nothing can go on without its result");
  }
  detail::forgive(*state_->outcome);
}

}  // namespace argosy
