// The table of all settings. The order of the rows is their order in --help.
#include <algorithm>
#include <array>

#include "platform/artifact_files.hpp"
#include "settings/setting_values.hpp"
#include "settings/settings.hpp"

namespace argosy::detail {
namespace {

using Text = std::string_view;
using Kind = SettingSpec::Kind;

constexpr Text sources = "Settings";
constexpr Text selecting = "Selecting tests";
constexpr Text running = "Running tests";
constexpr Text threads = "Threads";
constexpr Text processes = "Processes and time limits";
constexpr Text flakiness = "Finding flaky tests";
constexpr Text known = "Known failures";
constexpr Text output = "Output";

// The columns are: name, kind, name of the value, group in --help, help text, default in words, the function that
// stores the value, and optionally whether a rerun command repeats the setting.
// clang-format off
constexpr std::array specs = std::to_array<SettingSpec>({
    {"exclude", Kind::list, "PATTERN", selecting, "Do not run the tests that match the pattern; can be repeated", "",
     [](Settings& s, Text text) { s.filter.excludes.emplace_back(text); }},
    {"tag", Kind::list, "EXPR", selecting, "Run only the tests whose tags match, such as 'db & !(slow | flaky)'", "",
     [](Settings& s, Text text) { s.filter.tags.emplace_back(text); }},
    {"argument-tag", Kind::list, "EXPR", selecting, "Run only the arguments whose tags match, such as 'json & !slow'", "",
     [](Settings& s, Text text) { s.filter.argument_tags.emplace_back(text); }},
    {"failed-from", Kind::list, "FILE", selecting, "Run the tests that failed or were blocked in a JSON report", "",
     [](Settings& s, Text text) { s.failed_from.push_back(read_path(text)); }},
    {"shard", Kind::value, "I/N", selecting, "Split the arguments into N shards and run shard I, counting from 1", "",
     [](Settings& s, Text text) { s.run.shard = read_shard(text); }},
    {"list", Kind::flag, "", selecting, "Print Class/test for each selected test, and run nothing", "",
     [](Settings& s, Text text) { s.list = read_flag(text); }},
    {"list-arguments", Kind::flag, "", selecting, "Print ids with arguments; runs only PREPARE, the supplier and CONCLUDE", "",
     [](Settings& s, Text text) { s.run.list_arguments = read_flag(text); }},
    {"list-for-ctest", Kind::value, "UNIT=FILE", selecting, "Write a CTest entry for each class, argument or test; used by CMake", "",
     [](Settings& s, Text text) { s.list_for_ctest = read_ctest_request(text); }},

    {"fail-fast", Kind::flag, "", running, "Start nothing new after a failure; teardowns still run", "",
     [](Settings& s, Text text) { s.run.fail_fast = read_flag(text); }},
    {"run-disabled", Kind::flag, "", running, "Also run the disabled tests", "",
     [](Settings& s, Text text) { s.run.run_disabled = read_flag(text); }, true},
    {"no-capture", Kind::flag, "", running, "Print the output of tests immediately instead of capturing it", "",
     [](Settings& s, Text text) { s.run.capture = !read_flag(text); }},
    {"durations-from", Kind::list, "FILE", running, "Use a JSON report's times to start slow work first and balance shards", "",
     [](Settings& s, Text text) { s.durations_from.push_back(read_path(text)); }},
    {"skip-exit-code", Kind::value, "N", running, "The exit code if every test was skipped, such as 77 for Meson", "0",
     [](Settings& s, Text text) { s.skip_exit_code = read_skip_code(text); }},
    {"mark-run-for-ctest", Kind::flag, "", running, "For argosy_discover_tests: mark the start and the end of the run on stderr", "",
     [](Settings& s, Text text) { s.mark_run_for_ctest = read_flag(text); }},
    {"pool", Kind::list, "NAME=A,B", running, "The members of a pool for .one_of(), such as gpu=0,1; can be repeated", "",
     [](Settings& s, Text text) { add_pool(text, s.run.pools); }, true},
    {"artifacts", Kind::value, "DIR", running, "The folder for the files that tests attach, and for the logs of failures", "",
     [](Settings& s, Text text) { s.run.artifacts = platform::resolve_artifact_folder(read_path(text)); }},
    {"fixture-cache", Kind::value, "N", running, "How many shared fixtures to keep before unused ones are destroyed", "32",
     [](Settings& s, Text text) { s.run.fixture_cache = read_count(text, 0); }},

    {"jobs", Kind::value, "N", threads, "How many steps may run concurrently: 8, auto, 1.5x or unlimited", "as declared, up to 256",
     [](Settings& s, Text text) { s.run.jobs = read_parallelism(text); }},
    {"class-parallelism", Kind::value, "N", threads, "How many classes may run concurrently", "--jobs if given, else 1",
     [](Settings& s, Text text) { s.run.class_parallelism = read_parallelism(text); }},
    {"argument-parallelism", Kind::value, "N", threads, "How many arguments may run concurrently, unless the class sets it", "1",
     [](Settings& s, Text text) { s.run.argument_parallelism = read_parallelism(text); }},
    {"test-parallelism", Kind::value, "N", threads, "How many tests of an argument may run concurrently, unless the class sets it", "1",
     [](Settings& s, Text text) { s.run.test_parallelism = read_parallelism(text); }},
    {"max-threads", Kind::value, "N", threads, "The largest number of threads, including those that only wait", "jobs + 256",
     [](Settings& s, Text text) { s.run.max_threads = read_parallelism(text); }},

    {"forks", Kind::value, "N", processes, "Run classes in at most N worker processes: 4, auto or 1.5x", "0",
     [](Settings& s, Text text) { s.run.forks = read_forks(text); }},
    {"no-reuse-forks", Kind::flag, "", processes, "Start a new worker process for each class", "",
     [](Settings& s, Text text) { s.run.reuse_forks = !read_flag(text); }},
    {"fork-per", Kind::value, "UNIT", processes, "The unit of work that a worker gets: class or argument", "class",
     [](Settings& s, Text text) { s.run.fork_per_argument = read_fork_unit(text); }},
    {"timeout", Kind::value, "DURATION", processes, "The time limit for steps that have none, such as 30s; 0 means no limit", "0",
     [](Settings& s, Text text) { s.run.timeout = read_duration(text); }, true},
    {"timeout-grace", Kind::value, "DURATION", processes, "How long a step may run past its time limit before its process is ended", "2s",
     [](Settings& s, Text text) { s.run.timeout_grace = read_duration(text); }, true},

    {"repeat", Kind::value, "N", flakiness, "Run the selected tests N times", "",
     [](Settings& s, Text text) { s.run.repeat = read_count(text, 1); }},
    {"retries", Kind::value, "N", flakiness, "How often to retry a failed test that does not set .retries()", "0",
     [](Settings& s, Text text) { s.run.retries = read_count(text, 0); }},
    {"shuffle", Kind::flag, "", flakiness, "Start classes, arguments and tests in random order", "",
     [](Settings& s, Text text) { s.run.shuffle = read_flag(text); }, true},
    {"jitter", Kind::value, "DURATION", flakiness, "Pause for a random time before each step, at most this long, such as 20ms", "",
     [](Settings& s, Text text) { s.run.jitter = read_duration(text); }, true},
    {"seed", Kind::value, "N", flakiness, "The seed for --shuffle and --jitter; without either, it implies --shuffle", "",
     [](Settings& s, Text text) { s.seed = read_seed(text); }},

    {"expectations", Kind::value, "FILE", known, "A file that says which tests fail, crash, time out, are flaky or are skipped", "",
     [](Settings& s, Text text) { s.expectations_file = read_path(text); }, true},
    {"write-expectations", Kind::value, "FILE", known, "Bring an expectations file up to date from this run or merge", "",
     [](Settings& s, Text text) { s.write_expectations = read_path(text); }},

    {"quiet", Kind::flag, "", output, "Print only the failures and the totals", "",
     [](Settings& s, Text text) { s.quiet = read_flag(text); s.verbose = s.verbose && !s.quiet; }},
    {"verbose", Kind::flag, "", output, "Also print every step, and the output of tests that pass", "",
     [](Settings& s, Text text) { s.verbose = read_flag(text); s.quiet = s.quiet && !s.verbose; }},
    {"color", Kind::value, "WHEN", output, "When to use colours: auto, always or never", "auto",
     [](Settings& s, Text text) { s.color = read_color(text); }},
    {"report", Kind::list, "KIND[=FILE]", output, "Write a console, junit, json, tap, github, trace or html report; can be repeated", "console",
     [](Settings& s, Text text) { s.reports.push_back(read_report(text)); }},
    {"merge", Kind::list, "FILE...", output, "Combine several JSON reports into one report, and run nothing", "",
     [](Settings& s, Text text) { s.merge.push_back(read_path(text)); }},

    {"config", Kind::value, "FILE", sources, "The settings file; flags and ARGOSY_ variables override it", "argosy.properties",
     [](Settings& /*settings*/, Text text) { read_path(text); }, true},
    {"print-config", Kind::flag, "", sources, "Print each setting and where it came from, and run nothing", "",
     [](Settings& s, Text text) { s.print_config = read_flag(text); }},
});
// clang-format on

}  // namespace

std::span<const SettingSpec> setting_specs() { return specs; }

bool SettingSpec::applies_to_merge() const {
  return group == output || group == sources || group == known || name == "artifacts";
}

bool is_variable_of_a_setting(std::string_view variable) {
  return std::any_of(specs.begin(), specs.end(),
                     [&](const SettingSpec& spec) { return variable_for(spec.name) == variable; });
}

const SettingSpec* find_setting(std::string_view key) {
  const std::string name = normalized_key(key);
  const auto* const found =
      std::find_if(specs.begin(), specs.end(), [&](const SettingSpec& spec) { return spec.name == name; });
  return found == specs.end() ? nullptr : &*found;
}

}  // namespace argosy::detail
