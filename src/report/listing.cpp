#include "report/listing.hpp"

#include "report/failure_text.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {

void ListingReporter::on_event(const Event& event) {
  constexpr std::size_t buffer_size = 65536;
  if (const auto* test = std::get_if<TestListed>(&event)) {
    buffer_ += id_of(test->subject) + '\n';
    ++listed_;
  } else if (const auto* hook = std::get_if<HookFailed>(&event)) {
    problems_->write("error: " + hook_id(hook->subject, hook->step) + " failed\n" +
                     indent(visible(failure_text(hook->failures, hook->step, 1)), "  ") + '\n');
  }
  if (buffer_.size() >= buffer_size || std::holds_alternative<RunFinished>(event)) {
    ids_->write(buffer_);
    buffer_.clear();
  }
}

}  // namespace argosy::detail
