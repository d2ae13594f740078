#include "results/process_end.hpp"

#include <algorithm>
#include <utility>

#include "results/outcome.hpp"
#include "text/escapes.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

using OwnerKind = platform::CrashOwner::Kind;

// The line that names the owner goes above the stack, where a reader sees it first.
void add_below_headline(Failure& failure, const std::string& line) {
  failure.message.insert(std::min(failure.message.find('\n'), failure.message.size()), "\n  " + line);
}

bool is_timeout(const Failure& failure) { return failure.kind == Failure::Kind::timeout; }

// A scope with no subject is the run.
UnfinishedScope scope_of_the_run() { return {}; }

bool is_running(const UnfinishedScope& scope) { return scope.state == UnfinishedScope::State::running; }

UnfinishedScope take_scope(ProcessEnd& end, std::vector<UnfinishedScope>::iterator position) {
  UnfinishedScope scope = std::move(*position);
  end.scopes.erase(position);
  return scope;
}

std::optional<UnfinishedScope> guess_culprit(ProcessEnd& end, Failure& crash) {
  const auto running = std::ranges::count_if(end.scopes, is_running);
  // A stuck step is a suspect too, so the one other step that was running is no safe guess.
  if (running == 0 || end.had_stuck_step) return scope_of_the_run();
  // Any earlier test may have started an unbound thread, so a retry of this test proves nothing.
  if (end.owner.kind == OwnerKind::unbound_thread) crash.unforgivable = true;
  if (running > 1) return std::nullopt;
  return take_scope(end, std::ranges::find_if(end.scopes, is_running));
}

UnfinishedScope known_culprit(ProcessEnd& end, Failure& crash) {
  const platform::CrashOwner& owner = end.owner;
  const auto found = std::ranges::find(end.scopes, owner.scope, &UnfinishedScope::key);
  const bool is_listed = owner.scope != 0 && found != end.scopes.end();
  if (is_listed && found->state != UnfinishedScope::State::idle) return take_scope(end, found);

  crash.unforgivable = true;
  const std::string name = escape_invalid_utf8(owner.name.data());
  if (owner.kind == OwnerKind::reporter) {
    add_below_headline(crash, "in " + name);
  } else if (!name.empty()) {
    add_below_headline(crash, "on a thread that was bound to " + name);
  }
  if (is_listed) return take_scope(end, found);
  // Blaming the run also covers a step that ended while its bound thread was crashing.
  UnfinishedScope culprit = scope_of_the_run();
  // A name that fills the whole array may have been cut off, and is then not a valid id.
  const bool name_is_whole = owner.name.at(owner.name.size() - 2) == '\0';
  if (owner.kind == OwnerKind::idle_scope && !name.empty() && name_is_whole) {
    culprit.subject = OwnedSubject(name);
    culprit.step = static_cast<Step>(owner.step);
  }
  return culprit;
}

}  // namespace

UnfinishedScope UnfinishedScope::idle(const ScopeName& name, Step step, std::size_t attempt) {
  UnfinishedScope scope;
  scope.key = name.key;
  scope.subject = OwnedSubject(name.subject);
  scope.is_test = name.is_test;
  scope.step = step;
  scope.attempt = attempt;
  return scope;
}

void UnfinishedScope::add_final_failure(Failure failure) {
  if (!fixture.empty()) {
    add_below_headline(failure, "while destroying " + fixture);
    failure.unforgivable = true;
  }
  unjudged.push_back(std::move(failure));
}

std::vector<Failure> UnfinishedScope::failures_to_report(bool should_fail) const {
  std::vector<Failure> current = unjudged;
  if (should_fail && step == Step::test && !fixture_failed) std::erase_if(current, is_expected_by_should_fail);
  limit_failures(current);
  if (passed_limit && std::ranges::none_of(current, is_timeout))
    current.insert(current.begin(), timeout_failure(*passed_limit));
  std::vector<Failure> failures = judged;
  const bool may_be_in_body = is_test && fixture.empty() && !fixture_failed;
  // A finished step gets its time-out only after its other failures have been marked.
  for (Failure& failure : failures) {
    if (is_timeout(failure) && failure.step == Step::test) failure.in_body = may_be_in_body;
  }
  for (Failure& failure : current) {
    failure.in_body = may_be_in_body && step == Step::test && (in_body || is_expected_by_should_fail(failure));
    failure.step = step;
    failure.attempt = attempt;
    failures.push_back(std::move(failure));
  }
  return failures;
}

std::optional<UnfinishedScope> take_culprit(ProcessEnd& end) {
  if (!end.crash) return std::nullopt;
  Failure& crash = *end.crash;
  const bool is_known = end.owner.kind != OwnerKind::unknown && end.owner.kind != OwnerKind::unbound_thread;
  std::optional<UnfinishedScope> culprit = is_known ? known_culprit(end, crash) : guess_culprit(end, crash);
  if (culprit) culprit->output.append(std::exchange(end.loose_output, {}).view());
  return culprit;
}

Failure forked_child_failure() {
  return unforgivable_failure(Failure::Kind::check, "a check failed in a forked child");
}

Failure timeout_failure(std::chrono::nanoseconds limit) {
  return {Failure::Kind::timeout, {}, "timed out after " + duration_text(limit)};
}

}  // namespace argosy::detail
