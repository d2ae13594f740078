#include "cli/session.hpp"

#include <argosy/error.hpp>

#include <fmt/core.h>

#include "cli/command_line.hpp"
#include "platform/cores.hpp"
#include "platform/process.hpp"
#include "report/console.hpp"
#include "report/listing.hpp"
#include "run/engine.hpp"
#include "run/pattern_tracker.hpp"
#include "text/strings.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

constexpr std::string_view no_tests =
    "this program has no tests; where they are in a library, the linker may have dropped them: link an OBJECT library, "
    "or a static one with --whole-archive, or a shared one with --no-as-needed";
constexpr std::string_view nothing_left = "no test is selected: the patterns, --tag and --exclude leave none";

ExitCode refuse(const Session& session, ExitCode code, const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += "error: " + line + '\n';
  session.err.write(text);
  return code;
}

bool use_color(ColorChoice choice, bool terminal) {
  if (choice != ColorChoice::automatic) return choice == ColorChoice::always;
  const auto variable = [](const char* name) { return platform::environment_variable(name).value_or(""); };
  if (!variable("NO_COLOR").empty()) return false;
  if (const std::string force = variable("CLICOLOR_FORCE"); !force.empty() && force != "0") return true;
  return terminal && variable("TERM") != "dumb" && variable("CLICOLOR") != "0";
}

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

void list_tests(const Session& session, const Plan& plan) {
  std::string text;
  for (const ClassPlan& planned : plan.classes) {
    const ClassDefinition& definition = *planned.definition;
    for (const std::size_t test : planned.layout.tests)
      text += id_of(definition.subject_of(definition.tests[test])) + '\n';
  }
  session.out.write(text);
}

ExitCode run_tests(const Session& session, const CommandLine& line, const Settings& settings,
                   const Definitions& definitions, Plan plan) {
  const Verbosity verbosity = settings.quiet     ? Verbosity::quiet
                              : settings.verbose ? Verbosity::verbose
                                                 : Verbosity::normal;
  ConsoleReporter console(session.out,
                          {verbosity, use_color(settings.color, session.out_is_terminal), rerun_command(line)});
  ListingReporter listing(session.out, session.err);
  std::vector<Reporter*> reporters = session.listeners;
  reporters.push_back(settings.run.list_arguments ? static_cast<Reporter*>(&listing) : &console);
  EventBus bus(std::move(reporters));

  const std::vector<std::string> idle =
      run_suite({definitions, settings.filter, settings.run, settings.user}, std::move(plan), bus);
  const Totals totals = bus.totals();
  if (!idle.empty()) return refuse(session, totals.failed > 0 ? exit_failed : exit_nothing_selected, idle);
  if (totals.failed > 0) return exit_failed;
  if (totals.passed + totals.skipped + listing.listed() == 0)
    return refuse(session, exit_nothing_selected, {std::string(nothing_left)});
  return exit_passed;
}

}  // namespace

ExitCode run_session(const Session& session) {
  CommandLine line;
  Settings settings;
  try {
    line = parse_command_line(session.words);
    if (line.answer) {
      session.out.write(*line.answer);
      return exit_passed;
    }
    settings = resolve_settings({session.defaults, line.entries}, line.patterns);
  } catch (const Error& error) {
    return refuse(session, exit_usage, {error.what()});
  }

  const Definitions definitions = define(session.declarations);
  if (!definitions.errors.empty()) {
    std::string text;
    for (const Problem& error : definitions.errors)
      text += visible(fmt::format("{}: error: {}\n", place_text(error.where), error.message));
    session.err.write(text + count_of(definitions.errors.size(), "definition error") + ", so nothing was run\n");
    return exit_usage;
  }
  if (definitions.classes.empty()) {
    for (const Problem& warning : definitions.warnings) {
      session.err.write(visible(fmt::format("warning: {}: {}\n", place_text(warning.where), warning.message)));
    }
    return refuse(session, exit_nothing_selected, {std::string(no_tests)});
  }

  Plan plan = make_plan(definitions, settings.filter, settings.run, &platform::usable_cores);
  if (!plan.idle_patterns.empty())
    return refuse(session, exit_nothing_selected, describe_idle_patterns(plan, definitions));
  if (plan.classes.empty()) return refuse(session, exit_nothing_selected, {std::string(nothing_left)});
  if (!settings.list) return run_tests(session, line, settings, definitions, std::move(plan));
  list_tests(session, plan);
  return exit_passed;
}

}  // namespace argosy::detail
