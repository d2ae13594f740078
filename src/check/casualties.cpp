#include "check/casualties.hpp"

#include <thread>

#include "check/books.hpp"

namespace argosy::detail {
namespace {

void say(std::string_view text) { platform::write_in_handler(platform::Stream::error, text); }

Ledger* ledger_of_this_thread() {
  return bound_here != nullptr && bound_here != &Books::get().nobody ? bound_here->ledger.load() : running_here;
}

OutputText take_output(const Books& books, Ledger* ledger) {
  if (books.capture == nullptr || ledger == nullptr) return {};
  return books.capture->take_with_what_is_in_transit(*Books::output_of(ledger));
}

Casualty casualty_of(const Books& books, Ledger& ledger) {
  const Activity& activity = ledger.activity;
  const Subject& subject = Books::subject_of(ledger);
  return {ledger.key(),
          OwnedSubject(subject),
          activity.test != nullptr || subject.test,
          activity.step,
          activity.attempt,
          activity.timing,
          Books::settled_of(ledger),
          Books::unsettled_of(ledger),
          take_output(books, &ledger)};
}

}  // namespace

void place_death(platform::Death& death) {
  const Ledger* ledger = ledger_of_this_thread();
  if (ledger == nullptr) return;
  death.scope = ledger->key();
  death.is_written_off = !death.from_outside && ledger->activity.limit_state == Activity::Limit::written_off;
}

void say_last_words() {
  Ledger* ledger = ledger_of_this_thread();
  if (ledger == nullptr) ledger = Books::get().sole;
  if (ledger == nullptr) return say("error: the process ends in the middle of the run\n");
  Books::output_of(ledger)->spill();
  const Subject& subject = Books::subject_of(*ledger);
  say("error: the process ends while running ");
  say(subject.class_name.empty() ? "(run)" : subject.class_name);
  if (subject.test || subject.argument) say("/"), say(subject.test.value_or("*"));
  if (subject.argument) say("/"), say(*subject.argument);
  say("\n");
}

Survey survey_running_scopes() {
  Books& books = Books::get();
  if (!try_for_a_second([&] { return books.mutex.try_lock(); })) return {};
  const std::lock_guard lock(books.mutex, std::adopt_lock);
  Survey survey;
  for (Ledger* ledger : books.running) {
    if (ledger->activity.limit_state != Activity::Limit::written_off)
      survey.casualties.push_back(casualty_of(books, *ledger));
  }
  survey.unowned_output = take_output(books, books.run);
  return survey;
}

std::optional<StuckStep> write_off_a_stuck_step(std::chrono::nanoseconds grace) {
  Books& books = Books::get();
  // The caller must stay free to deal with a thread that dies while it holds the lock.
  if (!try_for_a_second([&] { return books.mutex.try_lock(); })) return std::nullopt;
  const std::lock_guard lock(books.mutex, std::adopt_lock);
  for (Ledger* ledger : books.running) {
    Activity& activity = ledger->activity;
    if (activity.limit_state == Activity::Limit::ticking && activity.is_overdue(grace)) {
      activity.limit_state = Activity::Limit::written_off;
      return StuckStep{casualty_of(books, *ledger), activity.limit, activity.thread};
    }
  }
  return std::nullopt;
}

bool try_for_a_second(FunctionRef<bool()> try_lock) {
  constexpr int tries = 1000;
  for (int count = 0; count < tries; ++count) {
    if (try_lock()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

}  // namespace argosy::detail
