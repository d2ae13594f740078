#include "lifecycle/lock_provider.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include "text/strings.hpp"

namespace argosy {
namespace detail {

// What the public LockRequest object points to.
struct ProvidedLocks {
  RunState* run;
  const ProvidedChildren::Question* question;
  LockSet* locks;

  void add(LockKind kind, std::string_view name, std::size_t limit) const {
    if (name.empty()) throw Error("a lock needs a name");
    if (kind == LockKind::limit) run->agree_on_limit(std::string(name), limit);
    if (kind == LockKind::one_of && !run->options.pools.contains(std::string(name)))
      throw Error(describe_undefined_pool(name, run->options.pools));
    locks->add(kind, std::string(name), limit);
  }
};

void ProvidedChildren::add(RunState& run, ThreadId thread, const ClassDefinition& definition, const Question& question,
                           Child child, LockSet own, const LockSet& below) {
  ProvidedLocks provided{&run, &question, &own};
  LockRequest request(provided);
  StepContexts contexts = question.contexts;
  contexts.request = &request;
  ScopeSteps steps(run, thread, question.subject, contexts, definition.where);
  steps.report_late_failures_under(Step::lock_provider);
  Outcome outcome = steps.set_up(Step::lock_provider, definition.hooks(MemberKind::lock_provider), question.object);
  steps.close(outcome, Step::lock_provider);
  if (outcome.passed()) {
    steps.report_hook(Step::lock_provider, outcome);
    child.locks = sets_.intern(with_children(std::move(own), below));
  } else {
    child.locks = nullptr;
    outcomes_.emplace(children_.size(), std::move(outcome));
  }
  children_.push_back(std::move(child));
}

const Outcome* ProvidedChildren::outcome_if_not_passed(std::size_t index) const {
  const auto found = outcomes_.find(index);
  return found == outcomes_.end() ? nullptr : &found->second;
}

Outcome cycle_outcome(const ClassDefinition& definition, const std::string& cycle) {
  const std::vector<Member>& providers = definition.hooks(MemberKind::lock_provider);
  const Location& where = providers.empty() ? definition.where : providers.back().where;
  return failed_outcome({Failure::Kind::framework, where, cycle, Step::lock_provider});
}

}  // namespace detail

bool LockRequest::is_test() const { return locks_->question->subject.test.has_value(); }

const Argument& LockRequest::argument() const { return *locks_->question->argument; }

std::string_view LockRequest::test_name() const { return locks_->question->subject.test.value_or(""); }

const std::vector<std::string>& LockRequest::tags() const { return *locks_->question->tags; }

LockRequest& LockRequest::lock(std::string_view name) {
  locks_->add(detail::LockKind::exclusive, name, 0);
  return *this;
}

LockRequest& LockRequest::read_lock(std::string_view name) {
  locks_->add(detail::LockKind::read, name, 0);
  return *this;
}

LockRequest& LockRequest::one_of(std::string_view pool) {
  locks_->add(detail::LockKind::one_of, pool, 0);
  return *this;
}

LockRequest& LockRequest::limit(std::string_view name, detail::Count count) {
  if (count.value < 1)
    throw Error(fmt::format("limit({}, {}) needs a count of at least 1", detail::in_quotes(name), count.value));
  locks_->add(detail::LockKind::limit, name, static_cast<std::size_t>(count.value));
  return *this;
}

}  // namespace argosy
