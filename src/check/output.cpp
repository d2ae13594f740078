#include "check/output.hpp"

#include "check/books.hpp"

namespace argosy::detail {
namespace {

void route(platform::Stream stream, std::string_view bytes) {
  Books& books = Books::get();
  std::unique_lock lock(books.mutex);
  if (books.capture == nullptr) {
    lock.unlock();
    platform::write(stream, bytes);
    return;
  }
  Ledger* ledger = books.own_ledger();
  // A thread whose scope has ended must not print into the one that runs now.
  if (ledger == nullptr && bound_here != nullptr && bound_here != &books.nobody) ledger = books.run;
  books.capture->write(Books::output_of(ledger), stream, bytes);
}

void say(std::string_view text) { platform::write_in_handler(platform::Stream::error, text); }

}  // namespace

OutputToLedgers::OutputToLedgers(Ledger& of_the_run)
    : capture_(std::make_unique<Capture>(*Books::output_of(&of_the_run), &route, &say_last_words)) {
  const std::lock_guard lock(Books::get().mutex);
  Books::get().capture = capture_.get();
}

OutputToLedgers::~OutputToLedgers() {
  const std::lock_guard lock(Books::get().mutex);
  Books::get().capture = nullptr;
}

void say_last_words() {
  Books& books = Books::get();
  if (!lock_for_good(books.mutex)) return;
  const bool frozen = books.capture != nullptr && books.capture->freeze();
  for (Ledger* ledger : books.running) {
    if (frozen && books.running.size() > 1) Books::output_of(ledger)->spill();
    const Subject& subject = Books::subject_of(*ledger);
    say(ledger == running_here || books.running.size() == 1 ? "error: the process ends while running "
                                                            : "  also running: ");
    say(subject.class_name.empty() ? "(run)" : subject.class_name);
    if (subject.test || subject.argument) say("/"), say(subject.test.value_or("*"));
    if (subject.argument) say("/"), say(*subject.argument);
    say("\n");
  }
}

}  // namespace argosy::detail
