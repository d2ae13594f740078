// The event stream itself, as JSON Lines.
#include "events/json_form.hpp"
#include "report/reporters.hpp"

namespace argosy::detail {
namespace {

class Json final : public Reporter {
 public:
  explicit Json(Sink& out) : out_(&out) {}

  void on_event(const Event& event) override {
    const std::string line = to_json_line(event);
    if (!line.empty()) out_->write(event.as<RunStarted>() != nullptr ? json_header() + line : line);
  }

 private:
  Sink* out_;
};

}  // namespace

std::unique_ptr<Reporter> make_json_reporter(Sink& out) { return std::make_unique<Json>(out); }

}  // namespace argosy::detail
