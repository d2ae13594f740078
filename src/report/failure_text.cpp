#include "report/failure_text.hpp"

#include <fmt/core.h>

#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {

std::string failure_text(std::span<const Failure> failures, Step own_step, std::size_t attempts) {
  std::vector<std::string> texts;
  for (const Failure& failure : failures) {
    std::string& text = texts.emplace_back(failure.where.file.empty() ? "" : place_text(failure.where) + ": ");
    if (attempts > 1) text += fmt::format("attempt {}: ", failure.attempt);
    if (failure.step != own_step) text += fmt::format("in {}: ", name_of(failure.step));
    text += failure.message;
  }
  return join(texts, "\n");
}

}  // namespace argosy::detail
