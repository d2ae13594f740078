#include "check/whole_text.hpp"

#include <fmt/format.h>

#include "check/exceptions.hpp"
#include "platform/thread_exit.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::string problem_of(const Writer& out, std::size_t limit) {
  if (out.full()) return fmt::format("its printed form is longer than {} MiB", limit >> 20U);
  switch (out.flaw()) {
    case Writer::Flaw::none: break;
    case Writer::Flaw::address: return "it prints an address, which differs from run to run";
    case Writer::Flaw::no_printer:
      return "a part of it has no printer: give that type an operator<< or an argosy::Printer";
    case Writer::Flaw::too_deep: return fmt::format("it is nested more than {} deep", Writer::max_whole_depth);
  }
  return {};
}

}  // namespace

WholeText whole_text_for(Printable value, std::size_t limit) {
  Writer out(limit);
  out.print_whole_values();
  std::string problem;
  try {
    value.print(out, value.value);
    problem = problem_of(out, limit);
  } catch (...) {
    platform::rethrow_if_thread_is_exiting();
    problem = fmt::format("its printer threw {}", first_line(describe_current_exception()));
  }
  return {out.take(), std::move(problem)};
}

}  // namespace argosy::detail
