#include "cli/suite_run.hpp"

#include <algorithm>

#include "lifecycle/pass.hpp"
#include "lifecycle/unread_keys.hpp"
#include "platform/cores.hpp"
#include "platform/interrupts.hpp"
#include "recovery/in_process_crash_handler.hpp"

namespace argosy::detail {
namespace {

bool narrows_arguments(const Suite& suite) {
  const auto names_an_argument = [](const Pattern& pattern) { return pattern.argument.has_value(); };
  const Filter& filter = suite.filter;
  return suite.options.is_rerun || !filter.argument_tags.empty() ||
         std::ranges::any_of(filter.patterns, names_an_argument) ||
         std::ranges::any_of(filter.excludes, names_an_argument);
}

void publish_start(const Suite& suite, EventBus& bus) {
  const RunOptions& options = suite.options;
  const auto now =
      std::chrono::duration_cast<std::chrono::milliseconds>(std::chrono::system_clock::now().time_since_epoch());
  const bool random = options.shuffle || options.jitter.count() > 0;
  bus.publish(RunStarted{suite.program, suite.command, now, random ? std::optional(options.seed) : std::nullopt,
                         options.shard ? options.shard->index + 1 : 0, options.shard ? options.shard->count : 0});
  for (const std::string& warning : suite.warnings) bus.publish(Warning{warning});
}

void run_passes(const Suite& suite, RunState& run, Plan& plan, std::optional<Pass>& current,
                const std::optional<SkipCause>& engine_cause) {
  const std::size_t passes = run.options.list_arguments ? 1 : run.options.repeat;
  for (std::size_t pass = 1; pass <= passes && (pass == 1 || !run.stopped()); ++pass) {
    run.begin_pass(pass, run.options.seed + pass - 1);
    if (pass > 1 && run.options.shuffle) {
      RunOptions options = run.options;
      options.seed = run.seed;
      plan = make_plan(suite.definitions, suite.filter, options, &platform::usable_cores);
    }
    if (passes > 1) run.bus.publish(PassStarted{pass, passes});
    (current ? *current : current.emplace(run, plan)).execute(engine_cause);
    current.reset();
  }
  run.children.dismiss_workers();
}

ExitCode finish_suite(const Suite& suite, RunState& run, bool is_after_crash) {
  if (limits_were_lifted()) run.bus.publish(Warning{"time limits were off, as a debugger is attached"});
  if (!is_after_crash) {
    warn_about_unread_keys(run, suite.filter, suite.config);
    const auto hold = run.bus.hold();
    for (const std::string& warning : run.expectations.describe_unused(suite.definitions))
      run.bus.publish(Warning{warning});
    for (const std::string& text : run.argument_tags.describe_unknown_tags(suite.filter))
      run.bus.publish(Warning{text});
  }
  SuiteEnd end;
  // A run that was cut short has not seen all arguments. It cannot call a pattern wrong, nor vouch for the split.
  if (!is_after_crash) end.idle_patterns = run.patterns.describe_idle();
  if (run.options.shard && !run.stopped() && !is_after_crash) end.last_event.split = run.split.digest;
  end.last_event.duration = run.now();
  end.last_event.signal = platform::interrupt_signal();
  end.last_event.idle_patterns = end.idle_patterns.size();
  end.last_event.narrows_arguments = narrows_arguments(suite) || run.key_usage.has_read_a_given_list();
  end.left_tests_to_other_shards = run.split.left_to_others > 0;
  end.is_after_crash = is_after_crash;
  return suite.finish(end);
}

}  // namespace

ExitCode run_suite(const Suite& suite, Plan plan, EventBus& bus) {
  Engine engine(suite.definitions, suite.options, suite.config, bus, {suite.children});
  RunState& run = engine.state();
  run.split = plan.split;
  // The first pass exists before the engine starts, so that a crash in the engine_start step can report its tests.
  std::optional<Pass> pass(std::in_place, run, plan);
  // The handler exists from the first event to the last, so that not even a reporter can exit with code 0.
  const auto finish_after_crash = [&] { return finish_suite(suite, run, true); };
  InProcessCrashHandler crash_handler(run, finish_after_crash);
  publish_start(suite, bus);
  if (suite.options.timeout.count() == 0) {
    for (const std::string& warning : run.expectations.describe_time_outs_without_limit(suite.definitions))
      bus.publish(Warning{warning});
  }
  if (suite.options.forks) {
    run_engine_for_workers(engine, crash_handler, [&] { run_passes(suite, run, plan, pass, std::nullopt); });
  } else {
    run_engine(engine, crash_handler,
               [&](const std::optional<SkipCause>& engine_cause) { run_passes(suite, run, plan, pass, engine_cause); });
  }
  return finish_suite(suite, run, false);
}

}  // namespace argosy::detail
