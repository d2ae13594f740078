#include "check/ledger.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "check/books.hpp"
#include "check/exit_guard.hpp"
#include "platform/forks.hpp"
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

void tell_capture(Books& books) {
  books.sole.store(books.only_running(), std::memory_order_relaxed);
  if (books.capture != nullptr)
    books.capture->set_running(books.running.size(), Books::output_of(books.only_running()));
}

}  // namespace

constinit thread_local Ledger* running_here = nullptr;
constinit thread_local Owner* bound_here = nullptr;

Books& Books::get() {
  static auto* const books = new Books;
  return *books;
}

void Books::add(Ledger& ledger, Failure failure) {
  std::vector<Failure>& kept = ledger.findings_.failures;
  // One that cannot be forgiven must not vanish in the count.
  if (kept.size() < Ledger::max_failures ||
      (failure.kind == Failure::Kind::unowned && kept.back().kind != failure.kind)) {
    if (Witness* witness = get().witness) witness->recorded(ledger.key(), failure);
    kept.push_back(std::move(failure));
  } else {
    ++ledger.omitted_;
  }
  ledger.has_findings_.store(true, std::memory_order_release);
}

std::vector<Failure> Books::unsettled_of(const Ledger& ledger) {
  std::vector<Failure> failures = ledger.taken_;
  failures.insert(failures.end(), ledger.findings_.failures.begin(), ledger.findings_.failures.end());
  return failures;
}

void Books::add_skip(Ledger& ledger, std::string reason) {
  if (!ledger.findings_.skip) ledger.findings_.skip = std::move(reason);
  ledger.has_findings_.store(true, std::memory_order_release);
}

Ledger::~Ledger() {
  if (closed_) return;
  close();
  for (Failure& failure : take().failures) on_behalf_of_the_run([&] { record_failure(std::move(failure)); });
}

Findings Ledger::take() {
  const std::lock_guard lock(Books::get().mutex);
  taken_ = Books::unsettled_of(*this);
  if (omitted_ > 0)
    findings_.failures.push_back({Failure::Kind::check, {}, "and " + count_of(omitted_, "more failure")});
  omitted_ = 0;
  has_findings_.store(false, std::memory_order_relaxed);
  return std::exchange(findings_, {});
}

void Ledger::settle(std::span<const Failure> failures) {
  // Only the scope's own thread changes taken_.
  if (failures.empty() && taken_.empty()) return;
  const std::lock_guard lock(Books::get().mutex);
  taken_.clear();
  settled_.insert(settled_.end(), failures.begin(), failures.end());
}

bool Ledger::stop_the_clock() {
  const std::lock_guard lock(Books::get().mutex);
  Activity::Limit ticking = Activity::Limit::ticking;
  return activity.limit_state.compare_exchange_strong(ticking, Activity::Limit::none);
}

void Ledger::hear_forked_children() {
  if (const std::optional<std::string> text = platform::collect_from_children(this)) {
    const std::lock_guard lock(Books::get().mutex);
    Books::add(*this, failure_of_a_child(*text));
  }
}

OutputText Ledger::take_output() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  return books.capture != nullptr ? books.capture->take(output_) : output_.take();
}

void Ledger::close() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  if (is_running_) stop_running_locked();
  closed_ = true;
  if (owner_ != nullptr) owner_->ledger = nullptr;
  Owner::release(std::exchange(owner_, nullptr));
  if (books.run == this) {
    if (const std::optional<std::string> text = platform::collect_from_children(nullptr))
      Books::add(*this, failure_of_a_child(*text));
    books.run = nullptr;
    note_run_ended();
  }
}

void Ledger::serve_the_run() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  books.run = this;
  findings_.failures = note_run_started();
  has_findings_ = !findings_.failures.empty();
}

void Ledger::start_running() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  books.running.push_back(this);
  running_here = this;
  is_running_ = true;
  tell_capture(books);
}

void Ledger::stop_running() {
  const std::lock_guard lock(Books::get().mutex);
  stop_running_locked();
}

void Ledger::stop_running_locked() {
  Books& books = Books::get();
  *std::find(books.running.begin(), books.running.end(), this) = books.running.back();
  books.running.pop_back();
  running_here = nullptr;
  is_running_ = false;
  tell_capture(books);
}

void record_failure(Failure failure) {
  if (platform::in_forked_child()) return send_to_parent(failure);
  failure.message = valid_utf8(failure.message);
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  if (bound_here != &books.the_run) ++recorded_here;
  Ledger* ledger = books.own_ledger();
  const bool is_bound = bound_here != nullptr && bound_here != &books.nobody;
  if (ledger == nullptr && !is_bound && books.run != nullptr) {
    ledger = books.only_running();
    failure.kind = Failure::Kind::unowned;
    failure.message += "\n  on a thread with no known owner: wrap its function in argosy::bind";
  } else if (ledger == nullptr && is_bound && !bound_here->id.empty()) {
    failure.message += "\n  after " + bound_here->id + ", to which the thread was bound, had ended";
  }
  if (ledger == nullptr) ledger = books.run;
  ledger != nullptr ? Books::add(*ledger, std::move(failure)) : report_outside_a_run(std::move(failure));
}

std::size_t failures_recorded_here() { return recorded_here; }

bool record_skip(std::string_view reason) {
  if (platform::in_forked_child()) return false;
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  Ledger* ledger = books.own_ledger();
  if (ledger != nullptr) Books::add_skip(*ledger, valid_utf8(reason));
  return ledger != nullptr;
}

void on_behalf_of_the_run(FunctionRef<void()> work) {
  struct Restore {
    Owner* outer;
    ~Restore() { bound_here = outer; }
  } const restore{std::exchange(bound_here, &Books::get().the_run)};
  work();
}

TestContext* current_test() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  const Ledger* ledger = books.own_ledger();
  return ledger == nullptr ? nullptr : ledger->activity.test;
}

bool thread_has_owner() { return running_here != nullptr || bound_here != nullptr; }

}  // namespace argosy::detail
