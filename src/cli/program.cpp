#include "cli/program.hpp"

#include <argosy/error.hpp>

#include <fmt/core.h>

#include <algorithm>

#include "cli/merge.hpp"
#include "cli/report_set.hpp"
#include "cli/saved_runs.hpp"
#include "cli/suite_run.hpp"
#include "integrations/bazel.hpp"
#include "integrations/ctest_entries.hpp"
#include "plan/pattern_tracker.hpp"
#include "platform/cores.hpp"
#include "platform/files.hpp"
#include "platform/interrupts.hpp"
#include "report/listing.hpp"
#include "settings/command_line.hpp"
#include "settings/sources.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"
#include "workers/parent/workers.hpp"

namespace argosy::detail {
namespace {

using Lines = std::vector<std::string>;

constexpr const char* no_tests =
    "this program has no tests; where they are in a library, the linker may have dropped them: link an OBJECT library, "
    "or a static one with --whole-archive, or a shared one with --no-as-needed";

std::string rerun_command(const CommandLine& line) {
  std::string command = shell_word(line.program);
  for (const Entry& entry : line.entries) {
    const SettingSpec* spec = find_setting(entry.key);
    if (spec == nullptr) {
      command += " -D " + shell_word(entry.key + "=" + entry.value);
    } else if (spec->shapes_a_rerun) {
      const bool bare = spec->kind == SettingSpec::Kind::flag && entry.value == "true";
      command += " " + shell_word(fmt::format("--{}{}", spec->name, bare ? "" : "=" + entry.value));
    }
  }
  return command;
}

// A test that skips is not made a pass by those that it depends on.
struct ChosenPasses final : Reporter {
  explicit ChosenPasses(const Filter& filter) : patterns(&filter.patterns) {}

  void on_event(const Event& event) override {
    const auto* test = event.as<TestFinished>();
    if (any || test == nullptr || test->status == Status::skipped) return;
    any = patterns->empty() || std::any_of(patterns->begin(), patterns->end(),
                                           [&](const Pattern& pattern) { return pattern.admits(test->subject); });
  }

  [[nodiscard]] bool wants_steps() const override { return false; }

  const std::vector<Pattern>* patterns;
  bool any = false;
};

// Its members throw an Error for bad usage, and only before any test has run.
class Program {
 public:
  explicit Program(const Invocation& invocation) : invocation_(&invocation) {}

  ExitCode run() {
    line_ = parse_command_line(invocation_->words);
    if (line_.answer) return answer(*line_.answer);
    settings_ = load_settings(*invocation_, line_);
    warnings_ = settings_.warnings;
    if (settings_.print_config) return answer(describe_settings(settings_));

    const ExitCode code = run_as_set();
    if (!has_begun_) remove_old_reports(*invocation_, settings_);
    return code;
  }

  ExitCode run_as_set() {
    definitions_ = define(invocation_->declarations);
    check_reporter_names(definitions_);
    if (!definitions_.errors.empty()) return refuse_definitions();
    if (!settings_.merge.empty()) return merge();

    for (const Problem& warning : definitions_.warnings)
      warnings_.push_back(place_text(warning.where) + ": " + warning.message);
    if (definitions_.classes.empty()) return refuse(exit_nothing_selected, {no_tests});
    if (!settings_.failed_from.empty()) {
      settings_.filter.patterns = failed_patterns(settings_.failed_from, settings_.filter.patterns, warnings_);
      if (settings_.filter.patterns.empty())
        return refuse(exit_nothing_selected, {"no test is selected: --failed-from found no failure to rerun"});
    }
    settings_.run.durations = read_durations(settings_.durations_from, warnings_);
    if (settings_.run.shuffle && !settings_.durations_from.empty())
      warnings_.emplace_back("--shuffle sets the order, so --durations-from does not");

    // CTest keeps the entries, and each of them would follow --shard for itself.
    if (settings_.list_for_ctest) settings_.run.shard.reset();
    Plan plan = make_plan(definitions_, settings_.filter, settings_.run, &platform::usable_cores);
    if (!plan.idle_patterns.empty()) return refuse(exit_nothing_selected, describe_idle_patterns(plan, definitions_));
    if (plan.classes.empty() && plan.split.left_to_others == 0)
      return refuse(exit_nothing_selected, {describe_empty_selection(settings_.filter, definitions_)});
    if (settings_.list) return list(plan);
    warnings_.insert(warnings_.end(), plan.warnings.begin(), plan.warnings.end());
    const platform::InterruptWatch interrupts(true);
    const ExitCode code = settings_.list_for_ctest       ? list_for_ctest(std::move(plan), *settings_.list_for_ctest)
                          : settings_.run.list_arguments ? list_arguments(std::move(plan), nullptr)
                                                         : run_tests(std::move(plan));
    return platform::interrupt_signal() != 0 ? platform::exit_code_after(platform::interrupt_signal()) : code;
  }

  ExitCode refuse(ExitCode code, const Lines& errors) {
    std::string text;
    for (const std::string& warning : std::exchange(warnings_, {})) text += "warning: " + visible(warning) + '\n';
    for (const std::string& error : errors) text += "error: " + visible_line(error) + '\n';
    if (!text.empty()) invocation_->err.write(text);
    return code;
  }

 private:
  ExitCode answer(std::string_view text) {
    invocation_->out.write(text);
    return refuse(exit_passed, {});
  }

  [[nodiscard]] ExitCode refuse_definitions() const {
    std::string text;
    for (const Problem& error : definitions_.errors)
      text += visible(fmt::format("{}: error: {}\n", place_text(error.where), error.message));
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
    return answer(text);
  }

  // Where one class cannot be listed, the others still get their entries.
  ExitCode list_for_ctest(Plan plan, const CTestRequest& request) {
    platform::WholeFile file(request.path);
    CTestEntries entries(plan, settings_, request.granularity);
    settings_.run.list_arguments = true;
    settings_.run.fail_fast = false;
    const ExitCode code = entries.needs_arguments() ? list_arguments(std::move(plan), &entries) : exit_passed;
    file.write(entries.script());
    file.commit();
    return code;
  }

  // The ids go to `receiver`, or with null to the standard output.
  ExitCode list_arguments(Plan plan, Reporter* receiver) {
    ListingReporter listing(receiver != nullptr ? nullptr : &invocation_->out, invocation_->err);
    EventBus bus(receiver != nullptr ? std::vector{receiver, static_cast<Reporter*>(&listing)}
                                     : std::vector<Reporter*>{&listing});
    const SuiteOutcome outcome = execute(std::move(plan), bus, {}, [] {});
    return verdict(bus.totals(), listing.listed(), outcome, {});
  }

  ExitCode run_tests(Plan plan) {
    ReportSet reports(*invocation_, settings_, definitions_);
    reports.remove_old_files();
    has_begun_ = true;
    const BazelFiles bazel_files(*invocation_);
    ChosenPasses passes(settings_.filter);
    std::vector<Reporter*> reporters = reports.reporters();
    if (settings_.skip_exit_code) reporters.push_back(&passes);
    EventBus bus(reporters);
    settings_.run.ticks = !settings_.quiet;
    const SuiteOutcome outcome = execute(std::move(plan), bus, std::exchange(warnings_, {}),
                                         [&] { refuse(exit_failed, reports.finish_in_haste()); });
    const ExitCode code = verdict(bus.totals(), 0, outcome, reports.finish());
    return code == exit_passed && !passes.any ? settings_.skip_exit_code.value_or(code) : code;
  }

  // The old files stay until the end, since one of them may be an input.
  ExitCode merge() {
    ReportSet reports(*invocation_, settings_, definitions_);
    EventBus bus(reports.reporters());
    merge_runs(settings_.merge, bus);
    return verdict(bus.totals(), 0, {}, reports.finish());
  }

  SuiteOutcome execute(Plan plan, EventBus& bus, Lines warnings, FunctionRef<void()> save_reports) const {
    Workers workers(definitions_, settings_.run, settings_.user, invocation_->ordinal);
    return run_suite({definitions_, settings_.filter, settings_.run, settings_.user, workers,
                      valid_utf8(invocation_->program_name()), rerun_command(line_), std::move(warnings), save_reports},
                     std::move(plan), bus);
  }

  ExitCode verdict(const Totals& totals, std::size_t listed, const SuiteOutcome& outcome, Lines errors) {
    const Lines& idle_patterns = outcome.idle_patterns;
    const bool failed = totals.failed > 0 || !errors.empty();
    errors.insert(errors.end(), idle_patterns.begin(), idle_patterns.end());
    if (!failed && errors.empty() && totals.passed + totals.skipped + listed == 0 && !outcome.for_other_shards) {
      errors.emplace_back(settings_.merge.empty() ? describe_empty_selection(settings_.filter, definitions_)
                                                  : "the reports hold no result");
    }
    return refuse(failed ? exit_failed : errors.empty() ? exit_passed : exit_nothing_selected, errors);
  }

  const Invocation* invocation_;
  CommandLine line_;
  Settings settings_;
  Definitions definitions_;
  bool has_begun_ = false;
  // Those that no report has shown yet.
  Lines warnings_;
};

}  // namespace

ExitCode run_program(const Invocation& invocation) {
  Program program(invocation);
  try {
    return program.run();
  } catch (const Error& error) {
    return program.refuse(exit_usage, {error.what()});
  }
}

}  // namespace argosy::detail
