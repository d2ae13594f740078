// The TAP report. It uses version 13 without subtests, which both prove and Meson can read.
#include <fmt/format.h>

#include "report/reporters.hpp"
#include "report/result.hpp"
#include "report/result_evidence.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// A `#` would start a directive, and Meson does not understand the escape "\#". An id with "\x23" in its place is still
// a pattern that selects its test.
std::string without_hashes(std::string_view text) { return replace_all(text, "#", "\\x23"); }

std::string comment(std::string_view text) {
  return text.empty() ? "" : indent(escape_github_commands(escape_controls(text)), "# ") + '\n';
}

// Returns a quoted YAML string on a single line, because Meson ends a YAML block at an empty line.
std::string yaml_string(std::string_view text) {
  std::string value = escape_controls(text);
  for (const auto& [from, to] : {std::pair("\\", "\\\\"), {"\"", "\\\""}, {"\n", "\\n"}, {"\t", "\\t"}})
    value = replace_all(value, from, to);
  return '"' + escape_github_commands(value) + '"';
}

std::string evidence_comments(const ResultEvidence& evidence) {
  return comment(evidence.attachments_text()) + comment(evidence.measurements_text());
}

std::string directive_of(const Result& result) {
  if (result.is_known_failure()) return " # TODO " + without_hashes(escape_for_one_line(result.known));
  return result.status == Status::skipped ? " # SKIP " + without_hashes(escape_for_one_line(result.skip_reason)) : "";
}

std::string_view severity_of(const Result& result) {
  if (result.is_known_failure()) return "todo";
  return result.status == Status::flaky ? "flaky" : "fail";
}

class TapReporter final : public Reporter {
 public:
  explicit TapReporter(Sink& out) : out_(&out) {}

  void on_event(const Event& event) override {
    dispatch(event, evidence_);
    if (const std::optional<Result> result = Result::of(event)) add(*result);
    for (const ResultEvidence& evidence : evidence_.take_rest_at(event))
      out_->write(comment(evidence.id()) + evidence_comments(evidence));
    dispatch(event, *this);
  }

  [[nodiscard]] bool wants_steps() const override { return false; }

  void on(const RunStarted& event) {
    out_->write("TAP version 13\n" + (event.seed ? comment(fmt::format("seed {}", *event.seed)) : ""));
  }
  void on(const OutputKept& event) {
    out_->write(comment(hook_id(event.subject, event.step) + '\n' + output_text(event.output)));
  }
  void on(const Warning& event) { out_->write(comment("warning: " + std::string(event.message))); }
  void on(const TeardownMadeUp& event) { out_->write(comment("note: " + made_up_text(event))); }
  void on(const RunFinished& /*event*/) { out_->write(fmt::format("1..{}\n", test_count_)); }

 private:
  void add(const Result& result) {
    const bool has_failed = result.status == Status::failed || result.is_known_failure();
    std::string text = fmt::format("{} {} - {}{}\n", has_failed ? "not ok" : "ok", ++test_count_,
                                   without_hashes(result.id()), directive_of(result));
    if (!result.failures.empty()) {
      text += fmt::format("  ---\n  message: {}\n  severity: {}\n  at: {}\n  attempts: {}\n  ...\n",
                          yaml_string(result.text()), severity_of(result),
                          yaml_string(place_text(result.failures.front().where)), result.attempts);
    }
    out_->write(text + comment(output_text(result.output)) + evidence_comments(evidence_.take(result)));
  }

  Sink* out_;
  EvidenceCollector evidence_;
  std::size_t test_count_ = 0;
};

}  // namespace

std::unique_ptr<Reporter> make_tap_reporter(Sink& out) { return std::make_unique<TapReporter>(out); }

}  // namespace argosy::detail
