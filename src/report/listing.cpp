#include "report/listing.hpp"

#include "report/result.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

void ListingReporter::on_event(const Event& event) {
  constexpr std::size_t buffer_size = 65536;
  if (const auto* test = event.as<TestListed>()) {
    buffer_ += id_of(test->subject) + '\n';
  } else if (const auto* warning = event.as<Warning>(); warning != nullptr && ids_ == nullptr) {
    problems_->write("warning: " + escape_controls(warning->message) + '\n');
  } else if (const auto* failed = event.as<HookFailed>(); failed != nullptr && failed->exit_code != 0) {
    // The program itself prints the error for an interrupt or a mistake in the selection.
  } else if (const std::optional<Result> hook = Result::of(event)) {
    const std::string text = hook->text() + (hook->output.empty() ? "" : '\n' + output_text(hook->output));
    problems_->write("error: " + hook->id() + " failed\n" + indent(escape_controls(text), "  ") + '\n');
  }
  if (buffer_.size() >= buffer_size || event.as<RunFinished>() != nullptr) {
    if (ids_ != nullptr) ids_->write(buffer_);
    buffer_.clear();
  }
}

}  // namespace argosy::detail
