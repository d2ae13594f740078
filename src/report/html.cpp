// The HTML report, a single page that needs no other files. This reporter inserts the run into the page as compact
// JSON. The scripts in html/ draw it, and html/model.js describes the data.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "events/json_form.hpp"
#include "report/html_links.hpp"
#include "report/html_page.hpp"
#include "report/reporters.hpp"
#include "report/rerun_command.hpp"
#include "report/result.hpp"
#include "text/escapes.hpp"
#include "text/glob.hpp"
#include "text/piecewise.hpp"
#include "text/strings.hpp"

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

// The page has a status of its own for a known failure, after those of Status.
constexpr int known_failure_code = 4;

// Returns a number that is the same for two results that gave the same values. Only values of one name have an order.
std::size_t digest_of(std::span<const AgreedValue> values) {
  std::map<std::string_view, std::string> by_name;
  const std::hash<std::string> hash;
  for (const AgreedValue& value : values) by_name[value.name] += fmt::format("{:x},", hash(value.text));
  std::string all;
  for (const auto& [name, hashes] : by_name) all += fmt::format("{}:{}{};", name.size(), name, hashes);
  return hash(all);
}

// Values can be long and many, so the page gets only the start of the first few. A difference has its own message.
void add_agreed_values(JsonList& detail, std::span<const AgreedValue> values) {
  constexpr std::size_t most_values = 10;
  constexpr std::size_t longest_text = 300;
  if (values.empty()) return;
  const auto brief = [](std::string_view text) { return json_string(escape_controls(shorten(text, longest_text))); };
  const std::size_t shown = std::min(values.size(), most_values);
  JsonList list;
  for (const AgreedValue& value : values.first(shown))
    list.add(fmt::format("[{},{}]", brief(value.name), brief(value.text)));
  detail.add(fmt::format(R"("values":[{}],"more_values":{},"digest":"{:x}")", list.text.whole(), values.size() - shown,
                         digest_of(values)));
}

class HtmlReporter final : public Reporter {
 public:
  HtmlReporter(Sink& out, std::string file) : out_(&out), file_(std::move(file)) {}

  void on_event(const Event& event) override {
    rerun_.on_event(event);
    if (const std::optional<Result> result = Result::of(event)) add(*result, event.as<TestFinished>());
    dispatch(event, *this);
  }

  void on(const RunStarted& event) {
    head_ = fmt::format(R"("program":{},"started_at":{},"seed":{},"is_shard":{})",
                        json_string(escape_for_one_line(event.program)), event.started_at.count(),
                        event.seed ? fmt::format("\"{}\"", *event.seed) : "null", event.shards > 1);
  }

  void on(const StepFinished& event) {
    steps_.add(fmt::format("[{},{},{},{},{}{}]", names_of(event.subject), static_cast<int>(event.step),
                           static_cast<int>(event.status), event.timing.thread, span_of(event.timing),
                           nested_class_of(event.subject)));
  }

  void on(const LockWaited& event) {
    waits_.add(fmt::format("[{},{},{}{}]", names_of(event.subject), event.timing.thread, span_of(event.timing),
                           nested_class_of(event.subject)));
  }

  void on(const Attached& event) {
    attachments_.add(
        fmt::format("[{},{},{}]", evidence_fields(event), json_string(link_to_file(event.path, file_)), event.size));
  }

  void on(const Measured& event) {
    measurements_.add(
        fmt::format("[{},{},{}]", evidence_fields(event), event.value, json_string(escape_for_one_line(event.unit))));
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
    out_->write(fmt::format(R"(,"interrupted":{},"agreement_name":{})", event.signal != 0, agreement_index()));
    JsonList references;
    for (const auto& [class_name, argument] : references_) references.add(fmt::format("[{},{}]", class_name, argument));
    JsonList step_names;
    for (std::size_t step = 0; step < step_count; ++step) step_names.add(json_string(name_of(static_cast<Step>(step))));
    for (const auto& [key, list] : {std::pair("names", &names_),
                                    {"step_names", &step_names},
                                    {"results", &results_},
                                    {"details", &details_},
                                    {"steps", &steps_},
                                    {"waits", &waits_},
                                    {"references", &references},
                                    {"attachments", &attachments_},
                                    {"measurements", &measurements_},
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

  // The name has an index of its own, so that no argument with the same name can share its column.
  std::ptrdiff_t agreement_index() {
    if (agreement_index_ < 0) agreement_index_ = names_.add(json_string(agreement_name));
    return agreement_index_;
  }

  // Returns the place of a result in the grid. A hook takes the place of the test, and "(agreement)" of the argument.
  std::string cell_of(Subject subject, std::optional<Step> hook) {
    if (!hook || subject.class_name.empty()) return names_of(subject);
    if (hook == Step::agreement) {
      const std::ptrdiff_t class_name = index_of(subject.class_name);
      const std::ptrdiff_t test = index_of(subject.test);
      return fmt::format("{},{},{}", class_name, test, agreement_index());
    }
    const std::string name =
        fmt::format("{}{}({})", subject.nested_class, subject.nested_class.empty() ? "" : ".", name_of(*hook));
    subject.test = name;
    return names_of(subject);
  }

  // Returns one more field for the scope of a nested class, and nothing for any other scope.
  std::string nested_class_of(const Subject& subject) {
    return subject.nested_class.empty() ? "" : fmt::format(",{}", index_of(subject.nested_class));
  }

  // Returns the fields that attachments and measurements share. The number of results so far tells the page which of
  // several results with the same id comes next.
  std::string evidence_fields(const auto& event) {
    const std::optional<Step> hook = event.step == Step::test ? std::nullopt : std::optional(event.step);
    return fmt::format("{},{},{},{}", cell_of(event.subject, hook), results_.size, event.attempt,
                       json_string(escape_for_one_line(event.name)));
  }

  // `test` is null for a hook.
  void add(const Result& result, const TestFinished* test) {
    int status = static_cast<int>(result.status);
    JsonList detail;
    detail.add_text("text", result.text());
    detail.add_text("skip_reason", result.skip_reason);
    detail.add_text("blocked_by", result.blocked_by);
    detail.add_text("out", result.output.out);
    detail.add_text("err", result.output.err);
    if (!result.failures.empty() && result.can_be_rerun) detail.add_text("rerun", rerun_.command_for(result.id()));
    if (test != nullptr) {
      detail.add_text("known", test->known);
      if (result.status == Status::skipped && !test->known.empty()) status = known_failure_code;
      if (result.status != Status::skipped) add_agreed_values(detail, test->agreed_values);
      if (!test->reference.empty()) references_[index_of(result.subject.class_name)] = index_of(test->reference);
    }
    results_.add(fmt::format("[{},{},{},{},{},{}]", cell_of(result.subject, result.hook), status, result.hook ? 1 : 0,
                             span_of(result.timing), result.attempts,
                             detail.size == 0 ? -1 : details_.add('{' + detail.text.whole() + '}')));
  }

  Sink* out_;
  std::string file_;
  RerunCommand rerun_;
  std::string head_;
  std::map<std::string, std::ptrdiff_t> indexes_;
  std::ptrdiff_t agreement_index_ = -1;
  // Maps the name of a class to the name of its reference argument, both as indexes.
  std::map<std::ptrdiff_t, std::ptrdiff_t> references_;
  JsonList names_;
  JsonList results_;
  JsonList details_;
  JsonList steps_;
  JsonList waits_;
  JsonList attachments_;
  JsonList measurements_;
  JsonList outputs_;
  JsonList warnings_;
  JsonList notes_;
};

}  // namespace

std::unique_ptr<Reporter> make_html_reporter(Sink& out, const ConsoleOptions& options) {
  return std::make_unique<HtmlReporter>(out, options.file);
}

}  // namespace argosy::detail
