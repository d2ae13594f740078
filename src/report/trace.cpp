// The trace report, in Chrome's trace event format. Perfetto shows it with one track for each thread.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "events/json_form.hpp"
#include "report/reporters.hpp"
#include "report/result.hpp"
#include "report/result_evidence.hpp"

namespace argosy::detail {
namespace {

// Keeps all nanoseconds as decimals, so that rounding cannot make neighbouring slices overlap.
std::string microseconds_text(std::chrono::nanoseconds time) {
  return fmt::format("{}.{:03}", time.count() / 1000, time.count() % 1000);
}

class TraceReporter final : public Reporter {
 public:
  explicit TraceReporter(Sink& out) : out_(&out) {}

  void on_event(const Event& event) override {
    dispatch(event, evidence_);
    if (const std::optional<Result> result = Result::of(event)) add(*result);
    for (const ResultEvidence& evidence : evidence_.take_rest_at(event)) {
      instant(evidence.id(), "evidence",
              fmt::format(R"("attachments":{},"measurements":{})", json_string(evidence.attachments_text()),
                          json_string(evidence.measurements_text())));
    }
    dispatch(event, *this);
  }

  // Perfetto recognises the format by the first bytes of the file, so nothing may come before this record.
  void on(const RunStarted& event) {
    out_->write(fmt::format(R"([{{"ph":"M","name":"process_name","pid":1,"tid":1,"args":{{"name":{}}}}})",
                            json_string(event.program)));
  }

  void on(const StepFinished& event) {
    slice(name_of(event.step), "step", event.timing,
          fmt::format(R"("id":{},"status":"{}")", json_string(id_of(event.subject)), name_of(event.status)));
  }

  void on(const ScopeFinished& event) {
    const bool is_argument = event.subject.argument && event.subject.nested_class.empty();
    slice(id_of(event.subject), is_argument ? "argument" : "class", event.timing, "");
  }

  // Waits for locks overlap each other and the steps, so they are written as asynchronous events, which get their own
  // tracks.
  void on(const LockWaited& event) {
    ++waits_;
    for (const auto& [phase, time] :
         {std::pair('b', event.timing.start), {'e', event.timing.start + event.timing.duration}}) {
      out_->write(fmt::format(
          ",\n"
          R"({{"ph":"{}","cat":"wait","name":"waiting for locks","id":{},"pid":1,"tid":{},"ts":{},"args":{{"id":{}}}}})",
          phase, waits_, event.timing.thread, microseconds_text(time), json_string(id_of(event.subject))));
    }
  }

  void on(const OutputKept& event) {
    instant(hook_id(event.subject, event.step), "output",
            fmt::format(R"("stdout":{},"stderr":{})", json_string(event.output.out), json_string(event.output.err)));
  }

  void on(const RunFinished& /*event*/) { out_->write("]\n"); }

 private:
  void add(const Result& result) {
    std::string arguments = fmt::format(R"("status":"{}","attempts":{})", name_of(result.status), result.attempts);
    const std::string text = result.text();
    const ResultEvidence evidence = evidence_.take(result);
    const std::string attachments = evidence.attachments_text();
    const std::string measurements = evidence.measurements_text();
    for (const auto& [name, value] : {std::pair("failures", std::string_view(text)),
                                      {"skip_reason", result.skip_reason},
                                      {"known", result.known},
                                      {"attachments", attachments},
                                      {"measurements", measurements},
                                      {"stdout", result.output.out},
                                      {"stderr", result.output.err}}) {
      if (!value.empty()) arguments += fmt::format(",\"{}\":{}", name, json_string(value));
    }
    if (result.is_difference()) return instant(result.id(), "agreement", arguments);
    slice(result.id(), result.hook ? "hook" : "test", result.timing, arguments);
  }

  // Writes something that has no time of its own. It follows the steps that it comes from, so it is placed at the
  // latest time seen.
  void instant(std::string_view name, std::string_view category, std::string_view arguments) {
    out_->write(
        fmt::format(",\n"
                    R"({{"ph":"i","s":"p","cat":"{}","name":{},"pid":1,"tid":1,"ts":{},"args":{{{}}}}})",
                    category, json_string(name), microseconds_text(latest_), arguments));
  }

  void slice(std::string_view name, std::string_view category, const Timing& timing, std::string_view arguments) {
    latest_ = std::max(latest_, timing.start + timing.duration);
    if (threads_.insert(timing.thread).second) {
      out_->write(
          fmt::format(",\n"
                      R"({{"ph":"M","name":"thread_name","pid":1,"tid":{0},"args":{{"name":"thread {0}"}}}})",
                      timing.thread));
    }
    out_->write(
        fmt::format(",\n"
                    R"({{"ph":"X","name":{},"cat":"{}","pid":1,"tid":{},"ts":{},"dur":{},"args":{{{}}}}})",
                    json_string(name), category, timing.thread, microseconds_text(timing.start),
                    microseconds_text(timing.duration), arguments));
  }

  Sink* out_;
  EvidenceCollector evidence_;
  std::set<std::size_t> threads_;
  std::size_t waits_ = 0;
  std::chrono::nanoseconds latest_{};
};

}  // namespace

std::unique_ptr<Reporter> make_trace_reporter(Sink& out) { return std::make_unique<TraceReporter>(out); }

}  // namespace argosy::detail
