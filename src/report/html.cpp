// The HTML report, a single page that needs no other files. This reporter inserts the run into the page as compact
// JSON. The scripts in html/ draw it, and html/model.js describes the data.
#include <fmt/format.h>

#include <map>

#include "events/json_form.hpp"
#include "report/html_page.hpp"
#include "report/reporters.hpp"
#include "report/rerun_command.hpp"
#include "report/result.hpp"
#include "text/escapes.hpp"
#include "text/glob.hpp"
#include "text/piecewise.hpp"

namespace argosy::detail {
namespace {

// The comma-separated contents of a JSON array or object, without the brackets.
struct JsonList {
  PiecewiseText text;
  std::ptrdiff_t size = 0;

  std::ptrdiff_t add(std::string_view element) {
    if (size > 0) text += ",";
    text += element;
    return size++;
  }

  void add_text(std::string_view key, std::string_view value) {
    if (!value.empty()) add(fmt::format("\"{}\":{}", key, json_string(escape_controls(value))));
  }
};

std::int64_t microseconds(std::chrono::nanoseconds time) { return time / std::chrono::microseconds(1); }

// Returns "start,duration" in microseconds. The start and the end are rounded, and not the duration, so that rounding
// cannot make neighbouring steps overlap.
std::string span_of(const Timing& timing) {
  return fmt::format("{},{}", microseconds(timing.start),
                     microseconds(timing.start + timing.duration) - microseconds(timing.start));
}

class HtmlReporter final : public Reporter {
 public:
  explicit HtmlReporter(Sink& out) : out_(&out) {}

  void on_event(const Event& event) override {
    rerun_.on_event(event);
    if (const std::optional<Result> result = Result::of(event)) add(*result);
    dispatch(event, *this);
  }

  void on(const RunStarted& event) {
    head_ = fmt::format(R"("program":{},"started_at":{},"seed":{})", json_string(escape_for_one_line(event.program)),
                        event.started_at.count(), event.seed ? fmt::format("\"{}\"", *event.seed) : "null");
  }

  void on(const StepFinished& event) {
    steps_.add(fmt::format("[{},{},{},{},{}]", names_of(event.subject), static_cast<int>(event.step),
                           static_cast<int>(event.status), event.timing.thread, span_of(event.timing)));
  }

  void on(const LockWaited& event) {
    waits_.add(fmt::format("[{},{},{}]", names_of(event.subject), event.timing.thread, span_of(event.timing)));
  }

  void on(const OutputKept& event) {
    JsonList output;
    output.add_text("id", hook_id(event.subject, event.step));
    output.add_text("out", event.output.out);
    output.add_text("err", event.output.err);
    outputs_.add('{' + output.text.whole() + '}');
  }

  void on(const Warning& event) { warnings_.add(json_string(escape_controls(event.message))); }

  void on(const TeardownMadeUp& event) { notes_.add(json_string(escape_controls(made_up_text(event)))); }

  void on(const RunFinished& event) {
    constexpr std::string_view marker = "/*DATA*/";
    const std::string_view page = html_page();
    const Totals& totals = event.totals;
    out_->write(page.substr(0, page.find(marker)));
    out_->write(fmt::format(R"({{{},"duration":{},"totals":{{"passed":{},"failed":{},"skipped":{},"flaky":{}}})", head_,
                            microseconds(event.duration), totals.passed, totals.failed, totals.skipped, totals.flaky));
    out_->write(fmt::format(R"(,"interrupted":{})", event.signal != 0));
    JsonList step_names;
    for (std::size_t step = 0; step < step_count; ++step) step_names.add(json_string(name_of(static_cast<Step>(step))));
    for (const auto& [key, list] : {std::pair("names", &names_),
                                    {"step_names", &step_names},
                                    {"results", &results_},
                                    {"details", &details_},
                                    {"steps", &steps_},
                                    {"waits", &waits_},
                                    {"outputs", &outputs_},
                                    {"warnings", &warnings_},
                                    {"notes", &notes_}}) {
      out_->write(fmt::format(",\n\"{}\":[{}]", key, list->text.whole()));
    }
    out_->write("}");
    out_->write(page.substr(page.find(marker) + marker.size()));
  }

 private:
  // Each name is stored once, and everything else refers to it by index. Returns -1 for no name.
  std::ptrdiff_t index_of(std::optional<std::string_view> name) {
    if (!name) return -1;
    const auto [entry, is_new] = indexes_.try_emplace(std::string(*name), names_.size);
    if (is_new) names_.add(json_string(escape_name(*name)));
    return entry->second;
  }

  std::string names_of(const Subject& subject) {
    const std::ptrdiff_t class_name =
        index_of(subject.class_name.empty() ? hook_id(subject, Step::engine_end) : subject.class_name);
    const std::ptrdiff_t test = index_of(subject.test);
    return fmt::format("{},{},{}", class_name, test, index_of(subject.argument));
  }

  void add(const Result& result) {
    JsonList detail;
    detail.add_text("text", result.text());
    detail.add_text("skip_reason", result.skip_reason);
    detail.add_text("blocked_by", result.blocked_by);
    detail.add_text("out", result.output.out);
    detail.add_text("err", result.output.err);
    if (!result.failures.empty() && result.can_be_rerun) detail.add_text("rerun", rerun_.command_for(result.id()));
    Subject subject = result.subject;
    const std::string hook_name = result.hook ? fmt::format("({})", name_of(*result.hook)) : "";
    if (result.hook && !subject.class_name.empty()) subject.test = hook_name;
    results_.add(fmt::format("[{},{},{},{},{},{}]", names_of(subject), static_cast<int>(result.status),
                             result.hook ? 1 : 0, span_of(result.timing), result.attempts,
                             detail.size == 0 ? -1 : details_.add('{' + detail.text.whole() + '}')));
  }

  Sink* out_;
  RerunCommand rerun_;
  std::string head_;
  std::map<std::string, std::ptrdiff_t> indexes_;
  JsonList names_;
  JsonList results_;
  JsonList details_;
  JsonList steps_;
  JsonList waits_;
  JsonList outputs_;
  JsonList warnings_;
  JsonList notes_;
};

}  // namespace

std::unique_ptr<Reporter> make_html_reporter(Sink& out) { return std::make_unique<HtmlReporter>(out); }

}  // namespace argosy::detail
