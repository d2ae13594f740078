#include "cli/program.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "cli/expectation_files.hpp"
#include "cli/merge.hpp"
#include "cli/reported_run.hpp"
#include "cli/rerun.hpp"
#include "cli/saved_runs.hpp"
#include "cli/suite_run.hpp"
#include "integrations/bazel.hpp"
#include "integrations/ctest_entries.hpp"
#include "integrations/ctest_run_marks.hpp"
#include "plan/expectation_table.hpp"
#include "plan/pattern_tracker.hpp"
#include "plan/pool_check.hpp"
#include "plan/selection_check.hpp"
#include "platform/atomic_file.hpp"
#include "platform/cores.hpp"
#include "platform/interrupts.hpp"
#include "report/listing.hpp"
#include "scope/artifact_names.hpp"
#include "settings/command_line.hpp"
#include "settings/sources.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"
#include "workers/parent/workers.hpp"

namespace argosy::detail {
namespace {

using Lines = std::vector<std::string>;

constexpr const char* no_tests =
    "this program has no tests; where they are in a library, the linker may have dropped them: link an OBJECT library, "
    "or a static one with --whole-archive, or a shared one with --no-as-needed";

// Returns the program and those of its flags that a rerun of one test must repeat.
std::string rerun_command(const CommandLine& line) {
  std::string command = quote_for_shell(line.program);
  for (const SettingEntry& entry : line.entries) {
    const SettingSpec* spec = find_setting(entry.key);
    if (spec == nullptr) {
      command += " -D " + quote_for_shell(entry.key + "=" + entry.value);
    } else if (spec->is_repeated_in_rerun) {
      const bool bare = spec->kind == SettingSpec::Kind::flag && entry.value == "true";
      command += " " + quote_for_shell(fmt::format("--{}{}", spec->name, bare ? "" : "=" + entry.value));
    }
  }
  return command;
}

// Finds out whether any test that the patterns ask for has run, for --skip-exit-code. A prerequisite that passed does
// not count, or it would turn a skipped test into a pass.
struct SelectedTestRan final : Reporter {
  SelectedTestRan(const Filter& filter, const Definitions& all) : patterns(&filter.patterns), definitions(&all) {}

  void on_event(const Event& event) override {
    const auto* test = event.as<TestFinished>();
    if (any || test == nullptr || test->status == Status::skipped) return;
    any = patterns->empty() || std::ranges::any_of(*patterns, [&](const Pattern& pattern) {
            return pattern.admits(test->subject, *definitions);
          });
  }

  [[nodiscard]] bool wants_steps() const override { return false; }

  const std::vector<Pattern>* patterns;
  const Definitions* definitions;
  bool any = false;
};

void append(Lines& lines, const Lines& more) { lines.insert(lines.end(), more.begin(), more.end()); }

// The members throw an Error for bad usage, and only before any test has run.
class Program {
 public:
  explicit Program(const Invocation& invocation) : invocation_(&invocation) {}

  ExitCode run() {
    line_ = parse_command_line(invocation_->words);
    if (line_.help_or_version) return print_answer(*line_.help_or_version);
    settings_ = load_settings(*invocation_, line_, bazel_entries(*invocation_));
    apply_bazel_variables(*invocation_, settings_);
    warnings_ = settings_.warnings;
    if (settings_.print_config) return print_answer(describe_settings(settings_));

    try {
      const ExitCode code = run_with_settings();
      if (!has_begun_) remove_old_reports(*invocation_, settings_);
      return code;
    } catch (const Error&) {
      if (!has_begun_) remove_old_reports(*invocation_, settings_);
      throw;
    }
  }

  // Prints the errors, and the warnings that no report has shown.
  void print_problems(const Lines& errors) {
    std::string text;
    for (const std::string& warning : std::exchange(warnings_, {}))
      text += "warning: " + escape_controls(warning) + '\n';
    for (const std::string& error : errors) text += "error: " + escape_for_one_line(error) + '\n';
    if (!text.empty()) invocation_->err.write(text);
  }

 private:
  ExitCode run_with_settings() {
    definitions_ = resolve_definitions(invocation_->declarations);
    check_reporter_names(definitions_);
    if (!definitions_.errors.empty()) return print_definition_errors();
    if (!settings_.merge.empty()) return merge();

    for (const Problem& warning : definitions_.warnings)
      warnings_.push_back(place_text(warning.where) + ": " + warning.message);
    expectations_ = read_expectations(settings_);
    use_expectations(expectations_, settings_);
    append(warnings_, expectations_.warnings);
    Plan plan;
    if (const Lines errors = select(plan); !errors.empty()) {
      print_problems(errors);
      return exit_nothing_selected;
    }
    if (settings_.list) return list(plan);
    append(warnings_, plan.warnings);
    const platform::InterruptHandler interrupts(true);
    if (settings_.list_for_ctest) return list_for_ctest(std::move(plan), *settings_.list_for_ctest);
    if (settings_.run.list_arguments) return list_arguments(std::move(plan), nullptr);
    return run_tests(std::move(plan));
  }

  // Makes the plan of the first pass. Returns the errors if the selection is wrong or empty.
  Lines select(Plan& plan) {
    if (definitions_.classes.empty()) return {no_tests};
    Filter& filter = settings_.filter;
    // Patterns alone need no separate check, because making the plan finds those that match nothing.
    const bool has_only_patterns =
        filter.tags.empty() && filter.argument_tags.empty() && filter.excludes.empty() && settings_.failed_from.empty();
    const SelectionProblems problems =
        has_only_patterns ? SelectionProblems() : check_selection(filter, definitions_, settings_.run);
    if (!problems.errors.empty()) return problems.errors;

    RerunSelection rerun;
    if (!settings_.failed_from.empty()) {
      rerun = select_for_rerun(settings_.failed_from, filter.patterns, definitions_);
      append(warnings_, rerun.warnings);
      if (!rerun.errors.empty()) return rerun.errors;
      settings_.run.is_rerun = true;
      // These failures are already this shard's part. Splitting them again would leave some to shards that never see
      // them.
      if (const std::optional<Shard> shard = settings_.run.shard;
          shard && rerun.shards == std::set{std::pair(shard->index + 1, shard->count)})
        settings_.run.shard.reset();
      filter.patterns = std::move(rerun.patterns);
    }
    settings_.run.durations = read_durations(settings_.durations_from, warnings_);
    if (settings_.run.shuffle && !settings_.durations_from.empty())
      warnings_.emplace_back("--shuffle sets the order, so --durations-from does not");

    // CTest needs all entries. Each entry applies --shard for itself when it runs.
    if (settings_.list_for_ctest) settings_.run.shard.reset();
    if (settings_.mark_run_for_ctest) settings_.run.shards_are_never_merged = true;
    plan = make_plan(definitions_, filter, settings_.run, &platform::usable_cores);
    if (!plan.idle_patterns.empty()) return describe_idle_patterns(plan.idle_patterns, definitions_);
    if (plan.classes.empty() && plan.split.left_to_others == 0) return {describe_empty_selection(filter, definitions_)};
    append(warnings_, problems.warnings);
    if (!rerun.ids.tests.empty()) append(warnings_, describe_disabled_reruns(rerun.ids, plan));
    return {};
  }

  ExitCode print_answer(std::string_view text) {
    invocation_->out.write(text);
    print_problems({});
    return exit_passed;
  }

  [[nodiscard]] ExitCode print_definition_errors() const {
    std::string text;
    for (const Problem& error : definitions_.errors)
      text += escape_controls(fmt::format("{}: error: {}\n", place_text(error.where), error.message));
    invocation_->err.write(text + count_of(definitions_.errors.size(), "definition error") + ", so nothing was run\n");
    return exit_usage;
  }

  ExitCode list(const Plan& plan) {
    std::string text;
    for (const ClassPlan& planned : plan.classes) {
      const ClassDefinition& definition = *planned.definition;
      for (const std::size_t test : planned.layout.tests)
        text += id_of(definition.subject_of(definition.tests[test])) + '\n';
    }
    append(warnings_, ExpectationTable(expectations_.expectations).describe_unused(definitions_));
    return print_answer(text);
  }

  // If one class cannot be listed, the other classes still get their entries.
  ExitCode list_for_ctest(Plan plan, const CTestRequest& request) {
    platform::AtomicFile file(request.path);
    CTestEntries entries(plan, settings_, request.granularity);
    settings_.run.list_arguments = true;
    settings_.run.fail_fast = false;
    const ExitCode code = entries.needs_arguments() ? list_arguments(std::move(plan), &entries) : exit_passed;
    file.write(entries.script());
    file.commit();
    return code;
  }

  // The ids go to `receiver`, or to the standard output if it is null.
  ExitCode list_arguments(Plan plan, Reporter* receiver) {
    ListingReporter listing(receiver != nullptr ? nullptr : &invocation_->out, invocation_->err);
    std::vector<Reporter*> listeners{&listing};
    if (receiver != nullptr) listeners.push_back(receiver);
    ReportSet reports(*invocation_, listeners);
    return execute(std::move(plan), reports, {});
  }

  ExitCode run_tests(Plan plan) {
    check_pools(plan, settings_.run.pools);
    SelectedTestRan selected_test_ran(settings_.filter, definitions_);
    ReportSet reports(*invocation_, settings_, definitions_);
    if (settings_.skip_exit_code) reports.add_listener(selected_test_ran);
    open_expectation_writer(reports);
    reports.remove_old_files();
    has_begun_ = true;
    const BazelFiles bazel_files(*invocation_);
    const CTestRunMarks ctest_marks(settings_, invocation_->err);
    settings_.run.ticks = !settings_.quiet;
    if (RunOptions& run = settings_.run; !run.artifacts.empty() && run.shard && run.shard->count > 1)
      run.artifacts = artifact_folder_of_shard(run.artifacts, run.shard->index + 1, run.shard->count);
    const ExitCode code = execute(std::move(plan), reports, std::exchange(warnings_, {}));
    return code == exit_passed && !selected_test_ran.any ? settings_.skip_exit_code.value_or(code) : code;
  }

  // The old report files stay until the new ones replace them, because one of them may be an input of the merge.
  ExitCode merge() {
    const auto is_expectations = [](const SettingEntry& flag) { return flag.key == "expectations"; };
    if (settings_.write_expectations) {
      expectations_ = read_expectations(settings_);
    } else if (std::ranges::any_of(line_.entries, is_expectations)) {
      throw Error("--expectations has no effect with --merge, which judges no test again; give it to the runs instead");
    }
    ReportSet reports(*invocation_, settings_, definitions_);
    open_expectation_writer(reports);
    ReportedRun run(reports);
    const RunFinished last_event = merge_runs(settings_.merge, run.bus());
    RunEnd end;
    if (is_empty(run.record())) end.selection_errors.emplace_back("the reports hold no result");
    return finish(run, reports, end, last_event, false);
  }

  ExitCode execute(Plan plan, ReportSet& reports, Lines warnings) {
    ReportedRun run(reports);
    const auto finish_suite = [&](const SuiteEnd& suite) {
      RunEnd end{suite.last_event.signal, suite.idle_patterns};
      end.is_rerun = settings_.run.is_rerun;
      end.comparison = settings_.run.leaves_comparison_to_merge() ? Comparison::in_the_merge : Comparison::here;
      if (is_empty(run.record()) && end.selection_errors.empty() && !suite.left_tests_to_other_shards)
        end.selection_errors.push_back(describe_empty_selection(settings_.filter, definitions_));
      return finish(run, reports, end, suite.last_event, suite.is_after_crash);
    };
    Workers workers(definitions_, settings_.run, settings_.user, invocation_->ordinal);
    return run_suite(
        {definitions_, settings_.filter, settings_.run, settings_.user, workers,
         escape_invalid_utf8(invocation_->program_name()), rerun_command(line_), std::move(warnings), finish_suite},
        std::move(plan), run.bus());
  }

  void open_expectation_writer(ReportSet& reports) {
    if (settings_.write_expectations)
      reports.add_listener(expectation_writer_.emplace(*settings_.write_expectations, expectations_).listener());
  }

  static bool is_empty(const RunRecord& record) { return record.tests_reported == 0 && record.totals.failed == 0; }

  ExitCode finish(ReportedRun& run, const ReportSet& reports, const RunEnd& end, const RunFinished& last_event,
                  bool is_after_crash) {
    // The file is written first, so that the reports can show a failure to write it.
    const std::string summary =
        expectation_writer_ ? expectation_writer_->write(definitions_, last_event, run.bus()) : "";
    const ExitCode code = run.finish(end, last_event, is_after_crash);
    if (!summary.empty()) invocation_->err.write(summary);
    Lines errors = reports.errors();
    append(errors, end.selection_errors);
    print_problems(errors);
    return code;
  }

  const Invocation* invocation_;
  CommandLine line_;
  Settings settings_;
  Definitions definitions_;
  ExpectationFile expectations_;
  std::optional<ExpectationWriter> expectation_writer_;
  // True once the reports of this run have been opened.
  bool has_begun_ = false;
  // The warnings that have not been shown yet.
  Lines warnings_;
};

}  // namespace

ExitCode run_program(const Invocation& invocation) {
  Program program(invocation);
  try {
    return program.run();
  } catch (const Error& error) {
    program.print_problems({error.what()});
    return exit_usage;
  }
}

}  // namespace argosy::detail
