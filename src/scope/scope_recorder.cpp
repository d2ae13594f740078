#include "scope/scope_recorder.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "platform/forks.hpp"
#include "scope/active_scopes.hpp"
#include "scope/exit_guard.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

thread_local std::size_t recorded_here = 0;

// The parent's locks may have been held when it forked, so the child takes none.
void send_to_parent(const Failure& failure) {
  const std::string text = place_text(failure.where) + ": " + failure.message;
  const std::string line = visible(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
  platform::post_to_parent(running_here, text);
}

Failure failure_of_a_child(const std::string& text) {
  return {Failure::Kind::check, {}, "in a forked child: " + valid_utf8(text)};
}

void tell_capture(ActiveScopes& scopes) {
  scopes.sole.store(scopes.only_running(), std::memory_order_relaxed);
  if (scopes.capture != nullptr)
    scopes.capture->set_running(scopes.running.size(), ActiveScopes::output_of(scopes.only_running()));
}

}  // namespace

constinit thread_local ScopeRecorder* running_here = nullptr;
constinit thread_local Owner* bound_here = nullptr;

ActiveScopes& ActiveScopes::get() {
  static auto* const scopes = new ActiveScopes;
  return *scopes;
}

void ActiveScopes::add(ScopeRecorder& recorder, Failure failure) {
  std::vector<Failure>& kept = recorder.findings_.failures;
  // One that cannot be forgiven must not vanish in the count.
  if (kept.size() < ScopeRecorder::max_failures ||
      (failure.kind == Failure::Kind::unowned && kept.back().kind != failure.kind)) {
    if (Witness* witness = get().witness) witness->recorded(recorder.key(), failure);
    kept.push_back(std::move(failure));
  } else {
    ++recorder.omitted_;
  }
  recorder.has_findings_.store(true, std::memory_order_release);
}

std::vector<Failure> ActiveScopes::unsettled_of(const ScopeRecorder& recorder) {
  std::vector<Failure> failures = recorder.taken_;
  failures.insert(failures.end(), recorder.findings_.failures.begin(), recorder.findings_.failures.end());
  return failures;
}

void ActiveScopes::add_skip(ScopeRecorder& recorder, std::string reason) {
  if (!recorder.findings_.skip) recorder.findings_.skip = std::move(reason);
  recorder.has_findings_.store(true, std::memory_order_release);
}

ScopeRecorder::~ScopeRecorder() {
  if (closed_) return;
  close();
  for (Failure& failure : take().failures) on_behalf_of_the_run([&] { record_failure(std::move(failure)); });
}

Findings ScopeRecorder::take() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  taken_ = ActiveScopes::unsettled_of(*this);
  if (omitted_ > 0)
    findings_.failures.push_back({Failure::Kind::check, {}, "and " + count_of(omitted_, "more failure")});
  omitted_ = 0;
  has_findings_.store(false, std::memory_order_relaxed);
  return std::exchange(findings_, {});
}

void ScopeRecorder::settle(std::span<const Failure> failures) {
  // Only the scope's own thread changes taken_.
  if (failures.empty() && taken_.empty()) return;
  const std::lock_guard lock(ActiveScopes::get().mutex);
  taken_.clear();
  settled_.insert(settled_.end(), failures.begin(), failures.end());
}

bool ScopeRecorder::stop_the_clock() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  Activity::Limit ticking = Activity::Limit::ticking;
  return activity.limit_state.compare_exchange_strong(ticking, Activity::Limit::none);
}

void ScopeRecorder::hear_forked_children() {
  if (const std::optional<std::string> text = platform::collect_from_children(this)) {
    const std::lock_guard lock(ActiveScopes::get().mutex);
    ActiveScopes::add(*this, failure_of_a_child(*text));
  }
}

OutputText ScopeRecorder::take_output() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  return scopes.capture != nullptr ? scopes.capture->take(output_) : output_.take();
}

void ScopeRecorder::close() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  if (is_running_) stop_running_locked();
  closed_ = true;
  if (owner_ != nullptr) owner_->recorder = nullptr;
  Owner::release(std::exchange(owner_, nullptr));
  if (scopes.run == this) {
    if (const std::optional<std::string> text = platform::collect_from_children(nullptr))
      ActiveScopes::add(*this, failure_of_a_child(*text));
    scopes.run = nullptr;
    note_run_ended();
  }
}

void ScopeRecorder::serve_the_run() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  scopes.run = this;
  findings_.failures = note_run_started();
  has_findings_ = !findings_.failures.empty();
}

void ScopeRecorder::start_running() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  scopes.running.push_back(this);
  running_here = this;
  is_running_ = true;
  tell_capture(scopes);
}

void ScopeRecorder::stop_running() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  stop_running_locked();
}

void ScopeRecorder::stop_running_locked() {
  ActiveScopes& scopes = ActiveScopes::get();
  *std::find(scopes.running.begin(), scopes.running.end(), this) = scopes.running.back();
  scopes.running.pop_back();
  running_here = nullptr;
  is_running_ = false;
  tell_capture(scopes);
}

void record_failure(Failure failure) {
  if (platform::in_forked_child()) return send_to_parent(failure);
  failure.message = valid_utf8(failure.message);
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  if (bound_here != &scopes.the_run) ++recorded_here;
  ScopeRecorder* recorder = scopes.own_recorder();
  const bool is_bound = bound_here != nullptr && bound_here != &scopes.nobody;
  if (recorder == nullptr && !is_bound && scopes.run != nullptr) {
    recorder = scopes.only_running();
    failure.kind = Failure::Kind::unowned;
    failure.message += "\n  on a thread with no known owner: wrap its function in argosy::bind";
  } else if (recorder == nullptr && is_bound && !bound_here->id.empty()) {
    failure.message += "\n  after " + bound_here->id + ", to which the thread was bound, had ended";
  }
  if (recorder == nullptr) recorder = scopes.run;
  recorder != nullptr ? ActiveScopes::add(*recorder, std::move(failure)) : report_outside_a_run(std::move(failure));
}

std::size_t failures_recorded_here() { return recorded_here; }

bool record_skip(std::string_view reason) {
  if (platform::in_forked_child()) return false;
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  ScopeRecorder* recorder = scopes.own_recorder();
  if (recorder != nullptr) ActiveScopes::add_skip(*recorder, valid_utf8(reason));
  return recorder != nullptr;
}

void on_behalf_of_the_run(FunctionRef<void()> work) {
  struct Restore {
    Owner* outer;
    ~Restore() { bound_here = outer; }
  } const restore{std::exchange(bound_here, &ActiveScopes::get().the_run)};
  work();
}

TestContext* current_test() {
  ActiveScopes& scopes = ActiveScopes::get();
  const std::lock_guard lock(scopes.mutex);
  const ScopeRecorder* recorder = scopes.own_recorder();
  return recorder == nullptr ? nullptr : recorder->activity.test;
}

bool thread_has_owner() { return running_here != nullptr || bound_here != nullptr; }

}  // namespace argosy::detail
