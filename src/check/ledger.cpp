#include "check/ledger.hpp"

#include <argosy/bind.hpp>

#include <algorithm>
#include <mutex>
#include <utility>

#include "check/exceptions.hpp"
#include "check/exit_guard.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

/// What bound functions hold on to, since a ledger ends with its scope.
struct Owner {
  Ledger* ledger = nullptr;
  std::string id;
  std::atomic<std::size_t> references = 1;
};

namespace {

thread_local Ledger* running_here = nullptr;
thread_local Owner* bound_here = nullptr;
thread_local std::size_t recorded_here = 0;

Owner* retain(Owner* owner) {
  if (owner != nullptr) ++owner->references;
  return owner;
}

void release(Owner* owner) {
  if (owner != nullptr && --owner->references == 0) delete owner;
}

}  // namespace

struct Books {
  std::mutex mutex;
  std::vector<Ledger*> running;
  Ledger* run = nullptr;
  // Stand for the run, and for no known scope, in a binding.
  Owner the_run;
  Owner nobody;

  // Never destroyed: a detached thread may fail while the process exits.
  static Books& get() {
    static auto* const books = new Books;
    return *books;
  }

  [[nodiscard]] Ledger* own_ledger() const {
    if (bound_here == &the_run) return run;
    return bound_here == nullptr || bound_here == &nobody ? running_here : bound_here->ledger;
  }

  [[nodiscard]] bool is_unowned() const {
    return running_here == nullptr && (bound_here == nullptr || bound_here == &nobody);
  }

  [[nodiscard]] Ledger* only_running() const { return running.size() == 1 ? running.front() : nullptr; }

  void add(Failure failure) const {
    Ledger* ledger = own_ledger();
    if (is_unowned() && run != nullptr) {
      ledger = only_running();
      failure.kind = Failure::Kind::unowned;
      failure.message += "\n  on a thread with no known owner: wrap its function in argosy::bind";
    } else if (ledger == nullptr && bound_here != nullptr && !bound_here->id.empty()) {
      failure.message += "\n  after " + bound_here->id + ", to which the thread was bound, had ended";
    }
    if (ledger == nullptr) ledger = run;
    if (ledger == nullptr) return report_outside_a_run(std::move(failure));
    // One that cannot be forgiven must not vanish in the count.
    std::vector<Failure>& kept = ledger->findings_.failures;
    if (kept.size() < Ledger::max_failures ||
        (failure.kind == Failure::Kind::unowned && kept.back().kind != failure.kind)) {
      kept.push_back(std::move(failure));
    } else {
      ++ledger->omitted_;
    }
    ledger->has_findings_.store(true, std::memory_order_release);
  }

  [[nodiscard]] bool skip(std::string reason) const {
    Ledger* ledger = own_ledger();
    if (ledger == nullptr) return false;
    if (!ledger->findings_.skip) ledger->findings_.skip = std::move(reason);
    ledger->has_findings_.store(true, std::memory_order_release);
    return true;
  }

  static Findings take(Ledger& ledger) {
    if (ledger.omitted_ > 0) {
      ledger.findings_.failures.push_back(
          {Failure::Kind::check, {}, "and " + count_of(ledger.omitted_, "more failure")});
    }
    ledger.omitted_ = 0;
    ledger.has_findings_.store(false, std::memory_order_relaxed);
    return std::exchange(ledger.findings_, {});
  }

  Owner* current_owner() {
    if (bound_here != nullptr && bound_here != &nobody) return bound_here;
    if (running_here == nullptr) return &nobody;
    if (running_here->owner_ == nullptr) running_here->owner_ = new Owner{running_here, id_of(*running_here->subject_)};
    return running_here->owner_;
  }

  [[nodiscard]] bool is_current(const Owner* owner) const {
    if (owner == &nobody) return running_here != nullptr;
    return bound_here != nullptr ? bound_here == owner : running_here != nullptr && running_here->owner_ == owner;
  }

  [[nodiscard]] TestContext* test() const {
    const Ledger* ledger = own_ledger();
    return ledger == nullptr ? nullptr : ledger->test_;
  }

  static std::string running_ids() {
    Books& books = get();
    const std::lock_guard lock(books.mutex);
    if (running_here != nullptr) return id_of(*running_here->subject_);
    std::vector<std::string> ids;
    ids.reserve(books.running.size());
    for (const Ledger* ledger : books.running) ids.push_back(id_of(*ledger->subject_));
    return join(ids, ", ");
  }
};

Ledger::~Ledger() {
  if (closed_) return;
  for (Failure& failure : close().failures) on_behalf_of_the_run([&] { record_failure(std::move(failure)); });
}

Findings Ledger::take() {
  const std::lock_guard lock(Books::get().mutex);
  return Books::take(*this);
}

Findings Ledger::close() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  closed_ = true;
  if (owner_ != nullptr) owner_->ledger = nullptr;
  release(std::exchange(owner_, nullptr));
  if (books.run == this) {
    books.run = nullptr;
    note_run_ended();
  }
  return Books::take(*this);
}

void Ledger::serve_the_run() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  books.run = this;
  findings_.failures = note_run_started(&Books::running_ids);
  has_findings_ = !findings_.failures.empty();
}

Ledger::Running::Running(Ledger& ledger) : ledger_(&ledger) {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  books.running.push_back(ledger_);
  running_here = ledger_;
}

Ledger::Running::~Running() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  std::erase(books.running, ledger_);
  running_here = nullptr;
}

void record_failure(Failure failure) {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  if (bound_here != &books.the_run) ++recorded_here;
  books.add(std::move(failure));
}

std::size_t failures_recorded_here() { return recorded_here; }

bool record_skip(std::string reason) {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  return books.skip(std::move(reason));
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
  return books.test();
}

bool thread_has_owner() { return running_here != nullptr || bound_here != nullptr; }

Binding::Binding() {
  Books& books = Books::get();
  const std::lock_guard lock(books.mutex);
  owner_ = retain(books.current_owner());
}

Binding::Binding(const Binding& other) noexcept : owner_(retain(other.owner_)) {}

Binding::Binding(Binding&& other) noexcept : owner_(retain(other.owner_)) {}

Binding& Binding::operator=(const Binding& other) noexcept {
  if (this != &other) release(std::exchange(owner_, retain(other.owner_)));
  return *this;
}

Binding& Binding::operator=(Binding&& other) noexcept {
  std::swap(owner_, other.owner_);
  return *this;
}

Binding::~Binding() { release(owner_); }

BoundCall::BoundCall(const Binding& binding)
    : binding_(binding), outer_(bound_here), nested_(Books::get().is_current(binding.owner_)) {
  bound_here = binding_.owner_;
}

BoundCall::~BoundCall() { bound_here = outer_; }

void BoundCall::absorb_exception() const {
  if (nested_) throw;
  record_current_exception();
}

}  // namespace argosy::detail
