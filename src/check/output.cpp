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

void echo(const KeptOutput& output, platform::Stream stream, std::string_view bytes, bool from_pipe) {
  if (Witness* witness = Books::get().witness) witness->printed(Ledger::key_of(output), stream, bytes, from_pipe);
}

}  // namespace

OutputToLedgers::OutputToLedgers(Ledger& of_the_run)
    : capture_(std::make_unique<Capture>(*Books::output_of(&of_the_run), &route, &echo)) {
  const std::lock_guard lock(Books::get().mutex);
  Books::get().capture = capture_.get();
}

OutputToLedgers::~OutputToLedgers() {
  const std::lock_guard lock(Books::get().mutex);
  Books::get().capture = nullptr;
}

}  // namespace argosy::detail
