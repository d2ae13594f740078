#include "report/result.hpp"

#include <fmt/format.h>

#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {

std::optional<Result> Result::of(const Event& event) {
  if (const auto* test = event.as<TestFinished>()) {
    return Result{test->subject,  std::nullopt, test->status, test->failures, test->skip_reason, test->blocked_by,
                  test->attempts, test->timing, test->output, true,           test->known};
  }
  if (const auto* hook = event.as<HookFailed>())
    return Result{hook->subject, hook->step,   Status::failed,      hook->failures, {}, {}, 1,
                  hook->timing,  hook->output, hook->exit_code == 0};
  return std::nullopt;
}

std::string Result::text_of(const Failure& failure) const {
  std::string text = failure.where.file.empty() ? "" : place_text(failure.where) + ": ";
  if (attempts > 1) text += fmt::format("attempt {}: ", failure.attempt);
  if (failure.step != hook.value_or(Step::test)) text += fmt::format("in {}: ", name_of(failure.step));
  return text + failure.message;
}

std::string Result::text() const {
  std::vector<std::string> texts;
  for (const Failure& failure : failures) texts.push_back(text_of(failure));
  return join(texts, "\n");
}

std::string Result::headline() const {
  constexpr std::size_t longest = 200;
  return shorten(first_line(failures.empty() ? std::string(skip_reason) : text_of(failures.front())), longest);
}

std::string made_up_text(const TeardownMadeUp& event) {
  const std::string teardown =
      event.fixture.empty() ? hook_id(event.subject, event.step) : fmt::format("the destructor of {}", event.fixture);
  return "a lost teardown has now run in another process: " + teardown;
}

std::string output_text(const Output& output) {
  std::vector<std::string> parts;
  for (auto [name, text] : {std::pair("stdout:\n", output.out), std::pair("stderr:\n", output.err)}) {
    if (text.empty()) continue;
    if (text.ends_with('\n')) text.remove_suffix(1);
    parts.push_back(name + indent(text, "  "));
  }
  return join(parts, "\n");
}

}  // namespace argosy::detail
