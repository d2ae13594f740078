"""The rules of the verdict, checked against the journal, the exit code and the reports.

Each rule is a function that yields a sentence for every breach that it finds. Nothing here shares code with Argosy,
and nothing depends on how fast the machine is.
"""

from collections import Counter, defaultdict
from itertools import combinations

from verdict import expectations as expect
from verdict.journal import NEVER
from verdict.suite import CRASHES, HOLDERS_OF_A_LIMIT, INTERRUPTED, MESSAGES, RUN, TIME_OUTS, Scope, satisfies

TEARDOWN_OF = {"engine_start": "engine_end", "prepare": "conclude", "before_all": "after_all"}


def failures_of(run):
    return [fault for fault in run.journal.faults
            if expect.is_failure(run, fault) and not expect.may_be_expected_death(run, fault)]


def certain_failures_of(run):
    return [fault for fault in failures_of(run)
            if expect.has_certainly_happened(run, fault) and not expect.may_be_taken_back(run, fault)]


def lost_a_process(run):
    return bool(run.journal.faults_of_kind(*CRASHES, "stuck"))


# Rule 1


def is_cut_off_known_failure(run, fault):
    """If a known failure is cut off by what may be another step's crash, the test is blocked or starts anew, without that failure."""
    body = fault.host
    is_lost = any(other.host.process is body.process and (other.host is not body or expect.is_anonymous(other))
                  for other in run.journal.faults_of_kind(*CRASHES, "stuck"))
    runs_again = any(step.scope == body.scope and step.process is not body.process and step.began_at > fault.began_at for step in run.journal.steps)
    is_blocked = any(result.blocked_by for result in outcomes_of(run.reports.tests, body.scope))
    return expect.may_be_known(run, fault) and is_lost and (runs_again or is_blocked)


def every_failure_is_on_record(run):
    for fault in certain_failures_of(run):
        if expect.results_showing(run, fault):
            continue
        # If several steps ran and nothing names the thread, Argosy runs those steps again to find the crash.
        # A different crash in that second run then stands for both.
        names_no_step = fault.what == "_exit" or fault.what in CRASHES and fault.thread == "unbound"
        has_later_crash = any(other.began_at > fault.began_at for other in run.journal.faults_of_kind(*CRASHES))
        if names_no_step and has_later_crash and any(result.count("crash") for result in run.reports.results):
            continue
        if is_cut_off_known_failure(run, fault):
            continue
        yield f"the reports do not show {fault} under any of {sorted(expect.owners(run, fault))}"


# Rule 2


def only_own_failures_are_forgiven(run):
    for fault in certain_failures_of(run):
        shown = expect.results_showing(run, fault)
        if shown and not expect.may_be_retried(run, fault) and all(result.status != "failed" for result in shown):
            yield f"{shown[0].id} is {shown[0].status}, although nothing may forgive {fault}"
    for result in run.reports.tests:
        retries = run.suite.retries(result.test) if run.suite.expectation(result.test).allows("pass") else 0
        if result.attempts > retries + 1:
            yield f"{result.id} had {result.attempts} attempts, which is more than its retries allow"
        if result.status in ("passed", "skipped") and result.failures and not result.known:
            yield f"{result.id} has failures, but is {result.status}"


# Rule 3


def unexplained_time_outs(run):
    """The ids of the results that have a time-out that no fault explains. A slow machine can cause those too."""
    explained = Counter()
    for fault in run.journal.faults_of_kind(*TIME_OUTS):
        if expect.is_failure(run, fault):
            explained.update(expect.owners(run, fault))
        explained.update(expect.ids_of_waiters(run, fault))
    reported = Counter(result.id for result in run.reports.results for _ in range(result.count("timeout")))
    return sorted(reported - explained)


def tests_that_owe_calls(run):
    """The steps that deferred a call in a test that is listed to lose its process. No new attempt follows such a test."""
    return [step for step in run.journal.steps if step.scope.test and step.deferred_at != NEVER
            and any(map(run.suite.expectation(step.scope).allows, ["crash", "timeout"]))]


def blame_goes_to_the_owner(run):
    suspects = {fault: expect.owners(run, fault) | expect.ids_of_waiters(run, fault) for fault in run.journal.faults}
    for fault in run.journal.faults_of_kind(*MESSAGES):
        for result in expect.results_showing(run, fault):
            if result.id not in suspects[fault]:
                yield f"{result.id} is blamed for {fault}"
    crashed = set().union(*(suspects[fault] for fault in run.journal.faults_of_kind(*CRASHES)))
    accused = set().union(*(suspects[fault] for fault in suspects if fault.what != "die"))
    for result in run.reports.tests:
        if result.count("crash") and result.id not in crashed:
            yield f"{result.id} is blamed for a crash that is not its own"
        elif result.status in ("failed", "flaky") and result.id not in accused:
            if not expect.is_unexpected_pass(run, result) or not has_run_to_its_end(run, result.test):
                yield f"{result.id} is {result.status}, although nothing went wrong in it"
    for result in run.reports.failed:
        # A teardown that was lost with its process fails too.
        is_lost_teardown = lost_a_process(run) and (
            result.step in TEARDOWN_OF.values()
            or result.step == "after_each" and any(result.scope.contains(step.scope) for step in tests_that_owe_calls(run)))
        is_hook = not result.test and result.id != RUN and result.step != "agreement"
        if is_hook and result.id not in accused and not is_lost_teardown:
            yield f"{result.id} failed, although nothing went wrong in it"
    for result_id in unexplained_time_outs(run):
        yield f"{result_id} is blamed for time that is not its own"


# Rule 4


def selected_tests(suite, selection):
    chosen = {test for test in suite.tests()
              if any(map(test.matches, selection.patterns or ["*"])) and not any(map(test.matches, selection.excludes))
              and (selection.tag != "chosen" or suite.inherited(test, "tag"))
              and (not selection.argument_tag or satisfies(suite.tags_of_argument(test), selection.argument_tag))}
    return chosen.union(*map(suite.prerequisites, chosen))


def outcomes_of(results, test):
    """A class whose arguments never became known reports each test once, for all arguments."""
    return [result for result in results if result.test and result.test.contains(test)]


def every_selected_test_has_one_outcome(run):
    for result_id, count in Counter(result.id for result in run.reports.tests).items():
        if count > 1:
            yield f"{result_id} has {count} outcomes"
    for test in sorted(run.required_tests):
        if not outcomes_of(run.reports.tests, test):
            yield f"{test} is selected, but has no outcome"
    for result in run.reports.tests:
        # If the arguments never became known, a pattern's argument cannot rule the test out.
        if result.test.argument is not None and result.test not in run.allowed_tests:
            yield f"{result.id} has an outcome, but is not selected"


def has_run_to_its_end(run, test):
    for body in run.journal.steps:
        if body.name != "test" or body.scope != test or any(fault.what == "skip" for fault in body.faults):
            continue
        if run.suite.has(test, "should_die"):
            if any(fault.host.scope == test and expect.may_be_expected_death(run, fault) for fault in run.journal.faults):
                return True
            if ("test", test) in body.process.forgiven:
                return True
        elif any(step.name == "after_each" and step.scope == test and body.began_at < step.ended_at < NEVER
                 for step in body.process.steps):
            return True
    return False


def is_skip_wished(run, test):
    """Whether the author of this test, or of a step or a test that it needs, asked to skip it."""
    def has_passed_before(step):
        return any(step.scope.contains(other.scope) and other.scope != step.scope and other.name != "lock_provider"
                   and other.began_at < step.began_at for other in run.journal.steps)

    def covers(step):
        is_set_up = step.phase not in ("after_each", "after_all", "conclude")
        is_repeated = step.name != "lock_provider" and has_passed_before(step)
        return is_set_up and (step.scope.contains(test) or test.contains(step.scope)) and not is_repeated

    for fault in run.journal.faults_of_kind("skip"):
        waiters = [step for step in fault.origin.process.steps if fault.origin.place in step.asked_for]
        if any(map(covers, [fault.origin, *waiters])):
            return True
    for prerequisite in run.suite.prerequisites(test):
        outcomes = outcomes_of(run.reports.tests, prerequisite)
        if any(result.status == "skipped" and not result.blocked_by for result in outcomes):
            return True
    return run.suite.is_left_out(test)


def may_block(suite, root, test):
    if not root.test:
        return root.step != "agreement" and root.scope.contains(test)
    stopped = [group for group in root.test.groups() if suite.inherited(group, "stop_on_failure")]
    needed = suite.prerequisites(test)
    return root.test in needed or any(group.contains(other) for group in stopped for other in {test, *needed})


def every_outcome_is_true(run):
    failed = {result.id: result for result in run.reports.failed}
    may_stop_everything = "--fail-fast" in run.words or any(
        fault.host.process is run.journal.runner for fault in run.journal.faults_of_kind(*CRASHES, "stuck"))
    for result in run.reports.tests:
        if result.status in ("passed", "flaky") and not has_run_to_its_end(run, result.test):
            yield f"{result.id} is {result.status}, but never ran to its end"
        for prerequisite in run.suite.prerequisites(result.test) if result.status in ("passed", "flaky") else []:
            statuses = {other.status for other in outcomes_of(run.reports.tests, prerequisite)}
            if statuses - {"passed", "flaky"}:
                yield f"{result.id} ran, although its prerequisite {prerequisite} did not pass"
        if result.status == "skipped" and not result.blocked_by and not result.known and not is_skip_wished(run, result.test):
            yield f"{result.id} is skipped, but neither by its author's wish nor with a failure that blocks it"
        if not result.blocked_by:
            continue
        root = failed.get(result.blocked_by)
        if root is None:
            yield f"{result.id} is blocked by {result.blocked_by}, which is no failure of the report"
        elif not may_stop_everything and not may_block(run.suite, root, result.test):
            yield f"{result.id} is blocked by {result.blocked_by}, which it does not need"


def only_what_is_needed_runs(run):
    suite = run.suite
    wanted = {test for test in run.allowed_tests if not any(map(suite.is_left_out, {test, *suite.prerequisites(test)}))}
    for step in run.journal.steps:
        if step.name in ("before_all", "before_each", "test") and not any(map(step.scope.contains, wanted)):
            yield f"{step} runs, although no test that may run needs it"


def each_row_gets_its_value(run):
    for test, row in sorted(run.journal.rows):
        if not test.test.endswith(f"[{row}]"):
            yield f"{test} got the row {row}"


def outer_hooks_wrap_inner_steps(run):
    for process in run.journal.processes.values():
        is_whole = process.crashed_at == NEVER and not lost_a_process(run)
        set_ups = {}  # For each open argument and nested class, its BEFORE_ALL.
        attempts = defaultdict(list)
        for step in process.steps:
            if step.name not in ("before_all", "before_each", "test", "after_each", "after_all"):
                continue
            if step.name == "before_all":
                if step.scope in set_ups:
                    yield f"{step} sets up what is already set up"
                set_ups[step.scope] = step
            for group in step.scope.groups():
                if group not in set_ups or set_ups[group] is not step and set_ups[group].ended_at > step.began_at:
                    yield f"{step} runs while {group} is not set up"
            if step.name == "after_all":
                set_ups.pop(step.scope, None)
                if is_whole and any(map(step.scope.contains, set_ups)):
                    yield f"{step} runs before the teardown of a nested class"
            if step.scope.test:
                attempts[step.scope, step.attempt].append(step)
        for (test, _), steps in attempts.items():
            levels = [group.nested_class or "" for group in test.groups()]
            begun = [step.level for step in steps if step.name == "before_each"]
            has_body = any(step.name == "test" for step in steps)
            # All the BEFORE_EACH hooks are one step. If an interceptor forgives it, the body runs without the remaining ones.
            is_set_up = has_body and ("before_each", test) not in process.forgiven
            order = [(level, "before_each") for level in (levels if is_set_up else levels[:len(begun)])] + [("", "test")] * has_body
            order += [(level, "after_each") for level in reversed(begun)]
            actual = [(step.level, step.name) for step in steps]
            if actual != (order if is_whole else order[:len(actual)]):
                yield f"the steps of {test} are {actual}"


def owed_teardowns(run):
    """Yields the step that made a teardown owed, the journal's line for that, and the teardown's name and place."""
    for step in tests_that_owe_calls(run):
        yield step, step.deferred_at, ("deferred", step.place)
    for step in run.journal.steps:
        if step.name in TEARDOWN_OF:
            yield step, step.began_at, (TEARDOWN_OF[step.name], step.place)
        if step.deferred_at != NEVER and not step.scope.test:
            yield step, step.deferred_at, ("deferred", step.place)
        if step.name == "before_each" and any(result.known for result in outcomes_of(run.reports.tests, step.scope)):
            yield step, step.began_at, ("after_each", step.place)
        if step.name == "make" and step.place in step.maker.leased_at:
            yield step, step.maker.leased_at[step.place], ("destructor", step.place)


def every_owed_teardown_runs_or_fails_the_run(run):
    failed = {result.id for result in run.reports.failed}
    # A lost teardown needs no failure of its own if the loss of the process already fails the run.
    has_failed_by_a_loss = any(result.count("crash") or result.count("timeout") for result in run.reports.failed)
    if lost_a_process(run) and (run.exit_code in INTERRUPTED or has_failed_by_a_loss):
        return
    # If workers overlap, the runner may hear of their steps in another order than the journal has.
    workers_overlap = any(word in run.words for word in ["--forks=2", "--forks=3"]) or any(
        run.suite.has(Scope(name), "own_process") for name in run.suite.arguments)
    for step, line, teardown in owed_teardowns(run):
        process = step.process
        if process.crashed_at != NEVER and (line > process.crashed_at or expect.death_tests_served(run, process)):
            continue
        scope = step.scope if step.name != "make" else Scope()
        if lost_a_process(run) and scope.result_id("conclude" if scope.argument is None else "after_all") in failed:
            continue
        # If the worker that makes up for a test's teardown cannot set the test up, that failure says so.
        if lost_a_process(run) and scope.test and any(
                group.result_id(hook) in failed for group in scope.groups() for hook in ["before_all", "after_each"]):
            continue
        ended = [other for other in run.journal.steps if (other.name, other.place) == teardown and other.ended_at != NEVER]
        if not lost_a_process(run):
            ended = [other for other in ended if other.process is process]
        if not any(other.ended_at > line or workers_overlap and other.process is not process for other in ended):
            yield f"{step} is never followed by its {teardown[0]}, and no failure says so"


# Rule 5


def reports_agree_with_the_exit_code(run):
    reports = run.reports
    counts = reports.json_counts()
    for name, others in [("totals", reports.total_counts()), ("JUnit", reports.junit_counts()), ("TAP", reports.tap_counts())]:
        if others != counts:
            yield f"the results are {dict(counts)}, but the {name} say {dict(others)}"
    if sum(bool(result.known) for result in reports.tests) != reports.tap_points().count(("not ok", "TODO")):
        yield "the TAP report has another number of known failures than the JSON report"
    if (run.exit_code == 0) != (not reports.failed):
        yield f"the exit code is {run.exit_code}, but the reports have {len(reports.failed)} failures"
    if run.exit_code not in (0, 1, 3, *INTERRUPTED):
        yield f"the exit code is {run.exit_code}"


def may_end_without_reports(words, exit_code, journal):
    """A mistyped pattern can be refused before the run starts, and a reporter that crashes stops all reports."""
    if any(fault.origin.name == "reporter" for fault in journal.faults_of_kind(*CRASHES)):
        return exit_code != 0
    return exit_code == 3 and not journal.steps and any("typo" in word.lower() for word in words)


def an_interrupt_fails_the_run(run):
    is_interrupted = any(fault.done_at != NEVER for fault in run.journal.faults_of_kind("interrupt"))
    codes = [128 + fault.value for fault in run.suite.faults if fault.what == "interrupt"]
    if is_interrupted and run.exit_code not in codes + [1] * lost_a_process(run):
        yield f"the run was interrupted, but the exit code is {run.exit_code}"


def a_run_without_faults_passes(run):
    """Known failures are no faults here. The other rules say whether a difference or an unexpected pass is true."""
    is_harmless = all(fault.what == "die" or fault.what == "check" and expect.may_be_taken_back(run, fault)
                      or expect.is_certainly_known(run, fault) for fault in run.journal.faults)
    # The manual says that nothing makes up for the destructor of a shared fixture that only bodies ask for.
    may_lose_a_fixture = lost_a_process(run) and any(step.name == "make" and step.maker.name == "test" for step in run.journal.steps)
    if not is_harmless or run.selection.mistyped_pattern:
        return
    for result in run.reports.failed:
        if not (result.step == "agreement" or expect.is_unexpected_pass(run, result) or result.id == RUN and may_lose_a_fixture):
            yield f"nothing went wrong, but {result.id} failed"


def a_merge_gives_the_verdict_of_its_runs(merge, runs, has_each_shard_once):
    """The merge has read the JSON reports of `runs`. One of them may have been given twice, or a shard left out."""
    def outcomes(results):
        return Counter((result.id, result.status, result.blocked_by, result.known) for result in results if result.test)

    def messages(results):
        return {(result.id, failure["message"]) for result in results for failure in result.failures}

    yield from reports_agree_with_the_exit_code(merge)
    results = [result for run in runs for result in run.reports.results]
    merged, separate = outcomes(merge.reports.results), outcomes(results)
    # If several shards block a class before its arguments are known, the merge counts its tests once, with one cause.
    counted_once = {result.id for result in merge.reports.tests if result.test.argument is None and result.blocked_by}
    if merged - separate or any(not (key[0] in counted_once and key[2]) for key in separate.keys() - merged.keys()):
        yield f"the merge changes these outcomes: {sorted((merged - separate) + (separate - merged), key=str)}"
    for result_id, message in sorted(messages(results) - messages(merge.reports.results)):
        yield f"the merge loses a failure of {result_id}: {message}"
    should_pass = has_each_shard_once and all(run.exit_code == 0 for run in runs) and not merge.reports.differences
    # Shards rightly fail to merge if a class skipped before naming its arguments in only some of them.
    may_split_differently = len(runs) > 1 and any(
        fault.origin.scope.argument is None for run in runs for fault in run.journal.faults_of_kind("skip"))
    if (merge.exit_code == 0) != should_pass and not (should_pass and may_split_differently):
        yield f"the runs exit with {[run.exit_code for run in runs]}, but their merge with {merge.exit_code}"


def a_merge_of_a_cut_off_report_fails(merge):
    yield from reports_agree_with_the_exit_code(merge)
    if merge.exit_code != 1:
        yield f"the report is cut off, but its merge exits with {merge.exit_code}"


def shards_share_out_the_selection(runs, merge):
    def skipped_classes(run):
        scopes = [fault.origin.scope for fault in run.journal.faults_of_kind("skip")]
        return {scope.class_name for scope in scopes if scope.argument is None and scope.test is None}

    # The manual requires that a class which skips before its arguments are known does so in every shard.
    skipped = list(map(skipped_classes, runs))
    skipped_in_some = set.union(*skipped) - set.intersection(*skipped)
    results = [result for run in runs for result in run.reports.tests]
    for test in sorted(runs[0].allowed_tests):
        outcomes = outcomes_of(results, test)
        if not outcomes and test.class_name in skipped_in_some and merge.exit_code != 0:
            continue
        if not outcomes or sum(result.test == test for result in outcomes) > 1:
            yield f"{test} has {len(outcomes)} outcomes in the shards"


# Rule 6


def tests_to_rerun(results, tests):
    """Those of `tests` that failed, were blocked, or are below a failed teardown or a difference between arguments."""
    scopes = [result.scope for result in results if result.step in ("after_each", "after_all", "conclude", "agreement")]
    return {test for test in tests if (outcomes := outcomes_of(results, test))
            and (any(result.needs_rerun() for result in outcomes) or any(scope.contains(test) for scope in scopes))}


def tests_without_outcome(results, tests):
    return {test for test in tests if not outcomes_of(results, test)}


def reruns_lose_nothing(first_runs, reruns):
    if not reruns or reruns[-1].exit_code != 0:
        return
    for test in sorted(first_runs[0].allowed_tests):
        rounds = [[(run, result) for run in runs for result in outcomes_of(run.reports.tests, test)]
                  for runs in [first_runs, *([rerun] for rerun in reruns)]]
        latest = next(filter(None, reversed(rounds)), [])
        if not latest or not all(result.status in ("passed", "flaky") or result.status == "skipped" and not result.blocked_by
                                 and (result.known or is_skip_wished(run, result.test)) for run, result in latest):
            yield f"the reruns end green, but {test} has neither passed nor been skipped by its author's wish"


# Rule 7


def a_mistyped_request_is_never_silent(run):
    pattern, tag = run.selection.mistyped_pattern, run.selection.unknown_tag
    if tag and not any(tag in warning for warning in run.reports.warnings):
        yield f"no warning names the tag {tag}, which no test has"
    if not pattern:
        for name in run.selection.patterns if run.selection.tag else []:
            is_removed = all(test.class_name != name[0] for test in run.allowed_tests)
            if is_removed and not any(name in warning for warning in run.reports.warnings):
                yield f"no warning names the pattern {name}, whose tests --tag removes"
        return
    # The name of an argument cannot be checked if its class skips before its supplier has returned.
    is_class_skipped = any(fault.origin.scope == Scope(pattern[0]) for fault in run.journal.faults_of_kind("skip"))
    is_fault_free = all(fault.what == "die" for fault in run.journal.faults) and all(result.id == RUN for result in run.reports.failed)
    if run.exit_code == 0 and not is_class_skipped or is_fault_free and run.exit_code != 3:
        yield f"the pattern {pattern} matches nothing, but the exit code is {run.exit_code}"


# Rule 8. A step that is repeated without its time limit never ends, which the driver reports as a hang.


def locks_held_by(suite, step):
    """Yields (name, kind, holder). The holder tells which steps share one hold on the lock."""
    held = set()
    for owner in step.scope.levels():
        is_argument = owner == Scope(owner.class_name, owner.argument or "")
        for kind, name in ([] if is_argument else suite.options_of(owner)) + suite.provided_locks.get(owner, []):
            # A scope uses the lock that a scope around it already holds.
            if kind in ("lock", "read_lock", "limit") and name not in held:
                held.add(name)
                yield name, kind, (owner, step.process) if owner.test else owner


def locks_hold_in_every_process(run):
    steps = [step for step in run.journal.steps if step.scope.class_name and step.name not in ("lock_provider", "make")]
    locks = {step: list(locks_held_by(run.suite, step)) for step in steps}
    running = []
    for step in steps:
        running = [other for other in running if other.last_seen_at > step.began_at]
        for other in running:
            if run.suite.has(step.scope, "isolated") or run.suite.has(other.scope, "isolated"):
                yield f"{step} overlaps {other}, although one of them is isolated"
        running.append(step)
        holds = {hold for other in running for hold in locks[other]}
        for (name, kind, holder), (other_name, other_kind, other_holder) in combinations(holds, 2):
            if name == other_name and holder != other_holder and "lock" in (kind, other_kind):
                yield f"the lock {name} has two holders when {step} begins"
        for name, count in Counter(name for name, kind, _ in holds if kind == "limit").items():
            if count > HOLDERS_OF_A_LIMIT:
                yield f"the limit {name} has {count} holders when {step} begins"


RULES_OF_ONE_RUN = [
    every_failure_is_on_record,
    only_own_failures_are_forgiven,
    blame_goes_to_the_owner,
    every_selected_test_has_one_outcome,
    every_outcome_is_true,
    only_what_is_needed_runs,
    each_row_gets_its_value,
    outer_hooks_wrap_inner_steps,
    every_owed_teardown_runs_or_fails_the_run,
    reports_agree_with_the_exit_code,
    an_interrupt_fails_the_run,
    a_run_without_faults_passes,
    a_mistyped_request_is_never_silent,
    locks_hold_in_every_process,
]
