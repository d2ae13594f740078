// The console report. It prints a line for each result, and ends with the failures, the commands that rerun them, and
// the totals.
#include <fmt/format.h>

#include <list>
#include <map>
#include <vector>

#include "report/github_commands.hpp"
#include "report/matrix_summary.hpp"
#include "report/measurement_tables.hpp"
#include "report/progress.hpp"
#include "report/reporters.hpp"
#include "report/rerun_command.hpp"
#include "report/result.hpp"
#include "report/result_evidence.hpp"
#include "text/escapes.hpp"
#include "text/piecewise.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

std::string indented_block(std::string_view text) {
  return text.empty() ? "" : indent(escape_controls(text), "  ") + '\n';
}

class ConsoleReporter final : public Reporter {
 public:
  ConsoleReporter(Sink& out, const ConsoleOptions& options)
      : out_(&out),
        options_(options),
        palette_{options.color},
        live_(options.live && !is(Verbosity::quiet) && out.terminal_width() > 0) {}

  void on_event(const Event& event) override {
    // With --quiet, a passed test only needs to be counted. Skipping the rest is a measurable part of an empty test's
    // cost.
    if (const auto* test = event.as<TestFinished>();
        test != nullptr && test->status == Status::passed && is(Verbosity::quiet) && evidence_.empty())
      return matrix_.on(*test);
    if (!is(Verbosity::quiet)) dispatch(event, progress_);
    dispatch(event, matrix_);
    rerun_.on_event(event);
    dispatch(event, evidence_);
    if (const std::optional<Result> result = Result::of(event)) on_result(*result);
    for (const ResultEvidence& evidence : evidence_.take_rest_at(event)) on_evidence_without_result(evidence);
    dispatch(event, *this);
  }

  [[nodiscard]] bool wants_steps() const override { return !is(Verbosity::quiet); }

  void on(const RunStarted& event) {
    if (event.shards > 0 && !is(Verbosity::quiet)) print(fmt::format("Shard {} of {}\n", event.shard, event.shards));
    if (event.seed) print(fmt::format("Seed: {}\n", *event.seed));
  }

  void on(const PassStarted& event) {
    if (!is(Verbosity::quiet)) print(fmt::format("Pass {} of {}\n", event.pass, event.passes));
  }

  void on(const TestFinished& event) {
    if (!event.reference.empty()) measurements_.set_reference(event.subject.class_name, event.reference);
  }

  void on(const StepFinished& event) {
    if (!is(Verbosity::verbose) || event.subject.class_name.empty()) return;
    print(
        palette_.faint(fmt::format("      {} {}: {} ({}, thread {})", name_of(event.step), id_of(event.subject),
                                   name_of(event.status), duration_text(event.timing.duration), event.timing.thread)) +
        '\n');
  }

  void on(const LockWaited& event) {
    if (!is(Verbosity::verbose)) return;
    print(palette_.faint(fmt::format("      {} waited {} for its locks", id_of(event.subject),
                                     duration_text(event.timing.duration))) +
          '\n');
  }

  void on(const OutputKept& event) {
    if (event.subject.class_name.empty()) {
      unowned_output_ += indented_block(output_text(event.output));
    } else if (is(Verbosity::verbose)) {
      print("Output of " + hook_id(event.subject, event.step) + '\n' + indented_block(output_text(event.output)));
    }
  }

  void on(const Warning& event) {
    print(fmt::format("{} {}\n", palette_.paint(Status::skipped, "warning:"), escape_controls(event.message)));
  }

  void on(const TeardownMadeUp& event) { print(fmt::format("note: {}\n", escape_for_one_line(made_up_text(event)))); }

  void on(const Tick& /*event*/) {
    if (live_) {
      ticked_ = true;
      print("");
    } else if (const std::string notices = progress_.slow_notices(palette_); !notices.empty()) {
      print(notices);
    }
  }

  void on(const RunFinished& event) {
    const Totals& totals = event.totals;
    std::string text;
    if (!unowned_output_.empty() && (totals.failed > 0 || event.signal != 0 || is(Verbosity::verbose)))
      text += "\nOutput that belongs to no single test:\n" + unowned_output_.whole();
    text += section("Known failures:", known_) + section("Flaky, and counted as passed:", flaky_) +
            section("Failures:", failures_);
    if (!is(Verbosity::quiet)) {
      text += measurements_.text(out_->terminal_width(), is(Verbosity::verbose), palette_);
      text += matrix_.tables(out_->terminal_width(), palette_);
    }
    text += matrix_.common_failures();
    if (!is(Verbosity::quiet) || !text.empty()) text += '\n';
    if (!is(Verbosity::quiet) || event.signal != 0)
      text += fmt::format("{} {}\n", event.signal != 0 ? "Interrupted after" : "Finished in",
                          duration_text(event.duration));
    if (known_count_ > 0)
      text += palette_.known(count_of(known_count_, "known failure") + ", counted as skipped") + '\n';
    text +=
        palette_.paint(totals.failed > 0 ? Status::failed : Status::passed,
                       fmt::format("{} passed, {} failed, {} skipped", totals.passed, totals.failed, totals.skipped));
    ticked_ = false;
    print(text + '\n');
  }

 private:
  struct FailureEntry {
    std::string id;
    std::string text;
    std::string rerun;
  };

  [[nodiscard]] bool is(Verbosity verbosity) const { return options_.verbosity == verbosity; }

  void on_result(const Result& result) {
    const ResultEvidence evidence = evidence_.take(result);
    if (!is(Verbosity::quiet)) measurements_.add(evidence, &result);
    if (result.is_known_failure()) ++known_count_;
    // A suite may have hundreds of known failures, so only --verbose shows them in full.
    const bool is_in_summary = result.status == Status::failed || result.status == Status::flaky ||
                               (result.is_known_failure() && is(Verbosity::verbose));
    if (is_in_summary) keep_for_summary(result, evidence);
    // Blocked tests get no lines of their own unless --verbose is given. The failure that blocked them shows their
    // number.
    if (!result.blocked_by.empty()) ++blocked_[std::string(result.blocked_by)];
    if (is(Verbosity::quiet) || (!result.blocked_by.empty() && !is(Verbosity::verbose))) return;
    std::string text = line_of(result);
    if (is(Verbosity::verbose) && !is_in_summary)
      text += indented_block(output_text(result.output)) + indented_block(evidence.attachments_text());
    print(text);
  }

  void on_evidence_without_result(const ResultEvidence& evidence) {
    if (is(Verbosity::quiet)) return;
    // A test that was only run again for the tests that depend on it has its row already.
    if (evidence.step != Step::test) measurements_.add(evidence, nullptr);
    if (is(Verbosity::verbose) && !evidence.attachments.empty())
      print("Attachments of " + evidence.id() + '\n' + indented_block(evidence.attachments_text()));
  }

  [[nodiscard]] std::string label_of(const Result& result) const {
    return result.is_known_failure() ? palette_.known("KNOWN") : palette_.label(result.status);
  }

  [[nodiscard]] std::string line_of(const Result& result) const {
    std::string line = fmt::format("{} {}", label_of(result), result.id());
    if ((result.status != Status::skipped || result.is_known_failure()) && !result.is_difference())
      line += " " + palette_.faint("(" + duration_text(result.timing.duration) + ")");
    const std::string headline = result.status == Status::passed ? "" : escape_for_one_line(result.headline());
    if (result.is_known_failure())
      return fmt::format("{}: {}\n      {}\n", line, escape_for_one_line(result.known), palette_.faint(headline));
    return line + (result.status == Status::passed ? "" : ": " + headline) + '\n';
  }

  std::list<FailureEntry>& section_of(const Result& result) {
    if (result.is_known_failure()) return known_;
    return result.status == Status::flaky ? flaky_ : failures_;
  }

  void keep_for_summary(const Result& result, const ResultEvidence& evidence) {
    const std::string id = result.id();
    const std::string why = result.is_known_failure() ? ": " + escape_for_one_line(result.known) : "";
    section_of(result).push_back(
        {id,
         fmt::format("\n{} {}{}{}\n{}{}{}", label_of(result), palette_.bold(id), rerun_.pass_suffix(), why,
                     indented_block(result.text()), indented_block(output_text(result.output)),
                     indented_block(evidence.attachments_text())),
         result.can_be_rerun ? escape_for_one_line(rerun_.command_for(id)) : ""});
  }

  std::string section(std::string_view title, const std::list<FailureEntry>& entries) {
    std::string text = entries.empty() ? "" : fmt::format("\n{}\n", title);
    for (const FailureEntry& entry : entries) {
      text += entry.text;
      if (const std::size_t blocked = std::exchange(blocked_[entry.id], 0))
        text += fmt::format("  it kept {} from running\n", count_of(blocked, "test"));
      if (!entry.rerun.empty()) text += fmt::format("  {} {}\n", palette_.faint("rerun:"), entry.rerun);
    }
    return text;
  }

  // The progress lines stay at the bottom of the terminal: each write erases them, prints its text and draws them
  // again.
  void print(std::string text) {
    if (options_.on_github) text = without_commands(text);
    if (progress_lines_drawn_ > 0) text.insert(0, fmt::format("\r\033[{}A\033[J", progress_lines_drawn_));
    progress_lines_drawn_ = 0;
    if (const std::size_t width = ticked_ ? out_->terminal_width() : 0; width > 1) {
      const std::vector<std::string> lines = progress_.live_lines(width, palette_);
      text += join(lines, "\n") + '\n';
      progress_lines_drawn_ = lines.size();
    }
    out_->write(text);
  }

  Sink* out_;
  ConsoleOptions options_;
  Palette palette_;
  bool live_;
  // The progress bar appears only after the first tick, so a short run never shows it.
  bool ticked_ = false;
  std::size_t progress_lines_drawn_ = 0;

  Progress progress_;
  MatrixSummary matrix_;
  RerunCommand rerun_;
  EvidenceCollector evidence_;
  MeasurementTables measurements_;
  std::size_t known_count_ = 0;
  // These are lists and not vectors for the reason that text/piecewise.hpp gives.
  std::list<FailureEntry> known_;
  std::list<FailureEntry> flaky_;
  std::list<FailureEntry> failures_;
  std::map<std::string, std::size_t> blocked_;
  PiecewiseText unowned_output_;
};

}  // namespace

std::unique_ptr<Reporter> make_console_reporter(Sink& out, const ConsoleOptions& options) {
  return std::make_unique<ConsoleReporter>(out, options);
}

}  // namespace argosy::detail
