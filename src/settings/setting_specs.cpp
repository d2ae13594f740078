#include <argosy/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "platform/cores.hpp"
#include "settings/settings.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

using Text = std::string_view;
using Kind = SettingSpec::Kind;

bool read_flag(Text text) {
  if (const std::optional<bool> value = parse_boolean(text)) return *value;
  throw Error("expected true or false");
}

std::size_t read_count(Text text, std::size_t least) {
  const std::optional<std::size_t> count = parse_number<std::size_t>(text);
  if (!count || *count < least) throw Error("expected a whole number of at least " + std::to_string(least));
  return *count;
}

std::size_t read_width(Text text) {
  constexpr double largest_factor = 1e6;
  const std::string word = lower_case(text);
  if (word == "unlimited") return unlimited;
  if (word == "auto") return platform::usable_cores();
  if (word.ends_with('x')) {
    const double factor = parse_number<double>(Text(word).substr(0, word.size() - 1)).value_or(0);
    if (factor > 0 && factor <= largest_factor) {
      return std::max<std::size_t>(
          1, static_cast<std::size_t>(std::llround(factor * static_cast<double>(platform::usable_cores()))));
    }
  } else if (const std::size_t count = parse_number<std::size_t>(word).value_or(0); count > 0) {
    return count;
  }
  throw Error("expected a count of at least 1, auto, a factor of the cores such as 1.5x, or unlimited");
}

std::optional<std::size_t> read_forks(Text text) {
  constexpr std::size_t most_forks = 1024;
  if (text == "0") return std::nullopt;
  try {
    if (const std::size_t count = read_width(text); count <= most_forks) return count;
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the one below names the right forms
  }
  throw Error("expected a count of at most 1024, auto, or a factor of the cores such as 1.5x");
}

bool read_fork_unit(Text text) {
  const std::string word = lower_case(text);
  if (word != "class" && word != "argument") throw Error("expected class or argument");
  return word == "argument";
}

Nanoseconds read_duration(Text text) {
  if (const std::optional<Nanoseconds> duration = parse_duration(text)) return *duration;
  throw Error("expected a duration such as 20ms, 1.5s or 2min");
}

std::uint64_t read_seed(Text text) {
  if (const std::optional<std::uint64_t> seed = parse_number<std::uint64_t>(text)) return *seed;
  throw Error("expected a whole number from 0 to 18446744073709551615");
}

ColorChoice read_color(Text text) {
  const std::string word = lower_case(text);
  if (word == "auto") return ColorChoice::automatic;
  if (word == "always") return ColorChoice::always;
  if (word == "never") return ColorChoice::never;
  throw Error("expected auto, always or never");
}

std::string read_path(Text text) {
  if (text.empty()) throw Error("expected a file's name");
  return std::string(text);
}

ReportRequest read_report(Text text) {
  const std::size_t equals = text.find('=');
  const std::string path = equals == Text::npos ? "" : read_path(text.substr(equals + 1));
  const bool is_standard_output = path == "-" || path == "/dev/stdout" || path == "/dev/fd/1";
  return {std::string(trim(text.substr(0, equals))), is_standard_output ? "" : path};
}

Shard read_shard(Text text) {
  constexpr std::size_t most_shards = 1'000'000;
  const std::vector<Text> parts = split(text, '/');
  const std::size_t number = parse_number<std::size_t>(parts.front()).value_or(0);
  const std::size_t count = parts.size() == 2 ? parse_number<std::size_t>(parts.back()).value_or(0) : 0;
  if (number < 1 || number > count || count > most_shards)
    throw Error("expected I/N, such as 2/3, with I from 1 to N and N at most a million");
  return {number - 1, count};
}

CTestRequest read_ctest_request(Text text) {
  for (const auto& [start, granularity] : {std::pair(Text("class="), Granularity::whole_class),
                                           {"argument=", Granularity::argument},
                                           {"test=", Granularity::test}}) {
    if (text.starts_with(start)) return {granularity, read_path(text.substr(start.size()))};
  }
  throw Error("expected class=FILE, argument=FILE or test=FILE");
}

int read_skip_code(Text text) {
  constexpr int first_free = 4;
  constexpr int last_free = 125;
  const int code = parse_number<int>(text).value_or(-1);
  if (code != 0 && (code < first_free || code > last_free))
    throw Error("expected 0, or a code from 4 to 125: the others have a meaning");
  return code;
}

constexpr Text sources = "Settings";
constexpr Text selecting = "Selecting";
constexpr Text running = "Running";
constexpr Text threads = "Threads";
constexpr Text processes = "Processes and time limits";
constexpr Text flakiness = "Finding flaky tests";
constexpr Text output = "Output";

// clang-format off
constexpr std::array specs = std::to_array<SettingSpec>({
    {"exclude", Kind::list, "PATTERN", selecting, "Leave out the tests that match; repeatable", "",
     [](Settings& s, Text text) { s.filter.excludes.emplace_back(text); }},
    {"tag", Kind::list, "EXPR", selecting, "Run only tests whose tags suit, as in 'db & !(slow | flaky)'", "",
     [](Settings& s, Text text) { s.filter.tags.emplace_back(text); }},
    {"failed-from", Kind::list, "FILE", selecting, "Run what failed in a json report, and what that kept from running", "",
     [](Settings& s, Text text) { s.failed_from.push_back(read_path(text)); }},
    {"shard", Kind::value, "I/N", selecting, "Run the Ith of N parts, split by argument; I counts from 1", "",
     [](Settings& s, Text text) { s.run.shard = read_shard(text); }},
    {"list", Kind::flag, "", selecting, "Print Class/test, one a line, and run nothing", "",
     [](Settings& s, Text text) { s.list = read_flag(text); }},
    {"list-arguments", Kind::flag, "", selecting, "Print whole ids; runs Prepare, the supplier and Conclude", "",
     [](Settings& s, Text text) { s.run.list_arguments = read_flag(text); }},
    {"list-for-ctest", Kind::value, "UNIT=FILE", selecting, "For argosy_discover_tests: write an entry for each class, argument or test", "",
     [](Settings& s, Text text) { s.list_for_ctest = read_ctest_request(text); }},

    {"fail-fast", Kind::flag, "", running, "Start nothing new after a failure; teardowns still run", "",
     [](Settings& s, Text text) { s.run.fail_fast = read_flag(text); }},
    {"run-disabled", Kind::flag, "", running, "Run disabled tests too", "",
     [](Settings& s, Text text) { s.run.run_disabled = read_flag(text); }, true},
    {"no-capture", Kind::flag, "", running, "Let the tests' output through", "",
     [](Settings& s, Text text) { s.run.capture = !read_flag(text); }},
    {"durations-from", Kind::list, "FILE", running, "Start the longest first, and even out shards, by a json report", "",
     [](Settings& s, Text text) { s.durations_from.push_back(read_path(text)); }},
    {"skip-exit-code", Kind::value, "N", running, "The exit code where every test was skipped, such as 77 for Meson", "0",
     [](Settings& s, Text text) { s.skip_exit_code = read_skip_code(text); }},
    {"fixture-cache", Kind::value, "N", running, "Shared fixtures to keep before idle ones are evicted", "32",
     [](Settings& s, Text text) { s.run.fixture_cache = read_count(text, 0); }},

    {"jobs", Kind::value, "N", threads, "Most steps at once: 8, auto, 1.5x or unlimited", "as declared, up to 256",
     [](Settings& s, Text text) { s.run.jobs = read_width(text); }},
    {"class-parallelism", Kind::value, "N", threads, "Classes at once", "--jobs where given, else 1",
     [](Settings& s, Text text) { s.run.class_parallelism = read_width(text); }},
    {"argument-parallelism", Kind::value, "N", threads, "Arguments at once, for classes that declare none", "1",
     [](Settings& s, Text text) { s.run.argument_parallelism = read_width(text); }},
    {"test-parallelism", Kind::value, "N", threads, "Tests at once for each argument, for classes that declare none", "1",
     [](Settings& s, Text text) { s.run.test_parallelism = read_width(text); }},
    {"max-threads", Kind::value, "N", threads, "Most threads, with those that only wait", "jobs + 256",
     [](Settings& s, Text text) { s.run.max_threads = read_width(text); }},

    {"forks", Kind::value, "N", processes, "Run classes in at most N worker processes: 4, auto or 1.5x", "0",
     [](Settings& s, Text text) { s.run.forks = read_forks(text); }},
    {"no-reuse-forks", Kind::flag, "", processes, "Give each class a new worker", "",
     [](Settings& s, Text text) { s.run.reuse_forks = !read_flag(text); }},
    {"fork-per", Kind::value, "UNIT", processes, "What is spread over the workers: class or argument", "class",
     [](Settings& s, Text text) { s.run.fork_per_argument = read_fork_unit(text); }},
    {"timeout", Kind::value, "DURATION", processes, "A limit on each step that declares none, as in 30s; 0 for none", "0",
     [](Settings& s, Text text) { s.run.timeout = read_duration(text); }, true},
    {"timeout-grace", Kind::value, "DURATION", processes, "How long a step may go on past its limit before it costs its process", "2s",
     [](Settings& s, Text text) { s.run.timeout_grace = read_duration(text); }, true},

    {"repeat", Kind::value, "N", flakiness, "Run it all N times", "",
     [](Settings& s, Text text) { s.run.repeat = read_count(text, 1); }},
    {"retries", Kind::value, "N", flakiness, "Retries for failed tests that declare none", "0",
     [](Settings& s, Text text) { s.run.retries = read_count(text, 0); }},
    {"shuffle", Kind::flag, "", flakiness, "Start classes, arguments and tests in random order", "",
     [](Settings& s, Text text) { s.run.shuffle = read_flag(text); }, true},
    {"jitter", Kind::value, "DURATION", flakiness, "Pause at random before each step, at most this long, as in 20ms", "",
     [](Settings& s, Text text) { s.run.jitter = read_duration(text); }, true},
    {"seed", Kind::value, "N", flakiness, "Repeat the order and pauses of --shuffle and --jitter; alone, it shuffles", "",
     [](Settings& s, Text text) { s.seed = read_seed(text); }},

    {"quiet", Kind::flag, "", output, "Print only the failures and the totals", "",
     [](Settings& s, Text text) { s.quiet = read_flag(text); s.verbose = s.verbose && !s.quiet; }},
    {"verbose", Kind::flag, "", output, "Print every step", "",
     [](Settings& s, Text text) { s.verbose = read_flag(text); s.quiet = s.quiet && !s.verbose; }},
    {"color", Kind::value, "WHEN", output, "auto, always or never", "auto",
     [](Settings& s, Text text) { s.color = read_color(text); }},
{"report", Kind::list, "KIND[=FILE]", output, "console, junit, json, tap, github, trace or html; repeatable", "console",
     [](Settings& s, Text text) { s.reports.push_back(read_report(text)); }},
    {"merge", Kind::list, "FILE...", output, "Make one report of several json reports, and run nothing", "",
     [](Settings& s, Text text) { s.merge.push_back(read_path(text)); }},

    {"config", Kind::value, "FILE", sources, "The settings file; flags go before ARGOSY_ variables, and those before it", "argosy.properties",
     [](Settings& /*settings*/, Text text) { read_path(text); }, true},
    {"print-config", Kind::flag, "", sources, "Print each setting and where it came from, and run nothing", "",
     [](Settings& s, Text text) { s.print_config = read_flag(text); }},
});
// clang-format on

}  // namespace

std::span<const SettingSpec> setting_specs() { return specs; }

bool SettingSpec::serves_a_merge() const { return group == output || group == sources; }

bool is_variable_of_a_setting(std::string_view variable) {
  return std::any_of(specs.begin(), specs.end(),
                     [&](const SettingSpec& spec) { return variable_for(spec.name) == variable; });
}

const SettingSpec* find_setting(std::string_view key) {
  const std::string name = normal_key(key);
  const auto* const found =
      std::find_if(specs.begin(), specs.end(), [&](const SettingSpec& spec) { return spec.name == name; });
  return found == specs.end() ? nullptr : &*found;
}

}  // namespace argosy::detail
