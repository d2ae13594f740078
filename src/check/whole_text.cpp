#include "check/whole_text.hpp"

#include <fmt/format.h>

#include <utility>

#include "check/exceptions.hpp"
#include "platform/thread_exit.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// The writer of the value that this thread is printing whole, or null.
thread_local constinit Writer* whole_writer = nullptr;

std::string problem_of(const Writer& out, std::size_t limit) {
  if (out.full()) return fmt::format("its printed form is longer than {} MiB", limit >> 20U);
  switch (out.flaw()) {
    case Writer::Flaw::none: break;
    case Writer::Flaw::address: return "it prints an address, which differs from run to run";
    case Writer::Flaw::no_printer:
      return "a part of it has no printer: give that type an operator<< or an argosy::Printer";
    case Writer::Flaw::failed_stream:
      return "its operator<< left the stream in a failed state, so some text may be missing";
    case Writer::Flaw::too_deep: return fmt::format("it is nested more than {} deep", Writer::max_whole_depth);
  }
  return {};
}

}  // namespace

std::optional<std::string> text_for_part_of_whole(Printable value) {
  if (whole_writer == nullptr) return std::nullopt;
  Writer part(whole_writer->limit());
  part.print_whole_values();
  value.print(part, value.value);
  whole_writer->note_flaw_of(part);
  return part.take();
}

WholeText whole_text_for(Printable value, std::size_t limit) {
  Writer out(limit);
  out.print_whole_values();
  std::string problem;
  Writer* const outer = std::exchange(whole_writer, &out);
  try {
    value.print(out, value.value);
    whole_writer = outer;
    problem = problem_of(out, limit);
  } catch (...) {
    whole_writer = outer;
    platform::rethrow_if_thread_is_exiting();
    problem = fmt::format("its printer threw {}", first_line(describe_current_exception()));
  }
  return {out.take(), std::move(problem)};
}

}  // namespace argosy::detail
