// The JSON report, which writes each event as one line of JSON.
#include "events/json_form.hpp"
#include "report/reporters.hpp"

namespace argosy::detail {
namespace {

class JsonReporter final : public Reporter {
 public:
  explicit JsonReporter(Sink& out) : out_(&out) {}

  void on_event(const Event& event) override {
    const std::string line = to_json_line(event);
    if (!line.empty()) out_->write(event.as<RunStarted>() != nullptr ? json_header() + line : line);
  }

 private:
  Sink* out_;
};

}  // namespace

std::unique_ptr<Reporter> make_json_reporter(Sink& out) { return std::make_unique<JsonReporter>(out); }

}  // namespace argosy::detail
