"""One small, fixed case for each way in which a combination of features could give a wrong verdict.

random_verdict_test.py searches for such cases. The tests here pin down the exact result that each should have.
"""

import functools
import itertools
import json
import signal
import unittest
from xml.etree import ElementTree

from support.runs import Subject

RUN = "(run)"
WITH_AND_WITHOUT_WORKERS = ["--forks=0", "--forks=1"]
CHAIN = ["Chain/first", "Chain/second", "Chain/third"]
DISKS = ["Disks/reads/hdd", "Disks/reads/ssd", "Disks/writes/hdd", "Disks/writes/ssd"]


def for_each(*choices):
    """Runs a test as a subtest for each combination of the choices."""
    def decorate(test):
        @functools.wraps(test)
        def run_all(self):
            for combination in itertools.product(*choices):
                with self.subTest(combination):
                    test(self, *combination)
        return run_all
    return decorate


def with_time_limit(test):
    """Gives the test a time limit in milliseconds, and a longer one if it fails: a busy machine can pass any limit."""
    @functools.wraps(test)
    def run_with_longer_limits(self, *choices):
        for limit in ["200", "2000"]:
            try:
                return test(self, *choices, limit)
            except AssertionError:
                continue
        return test(self, *choices, "10000")
    return run_with_longer_limits


def failures_with(run, text):
    """Pairs of a result's id and a failure, for the failures whose message contains the text."""
    return [(event["id"], failure) for event in run.events if event["event"] in ("test_finished", "hook_failed")
            for failure in event.get("failures", []) if text in failure["message"]]


def kinds_of_failure(run, id):
    return {failure["kind"] for owner, failure in failures_with(run, "") if owner == id}


def ids_of_events(run, name):
    return {event["id"] for event in run.events if event["event"] == name}


def blocked(run):
    return {id: result["blocked_by"] for id, result in run.results.items() if "blocked_by" in result}


class Verdict(Subject):
    flags = []

    def setUp(self):
        # A shell starts a background job with SIGINT ignored, and the subject would inherit that.
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def finish(self, code, *words, **variables):
        return self.check(self.start(*words, **variables), code)

    def check(self, run, code):
        """Waits for the run, and checks that each report is green only if the exit code is 0."""
        run.finish()
        self.assertEqual(run.code, code, run.console)
        junit = ElementTree.parse(run.folder / "junit").getroot()
        is_red = {"json": bool(run.failed), "tap": "\nnot ok " in (run.folder / "tap").read_text(),
                  "junit": bool(junit.findall(".//failure") + junit.findall(".//error"))}
        self.assertEqual(is_red, dict.fromkeys(is_red, code != 0), run.console)
        return run


class Ownership(Verdict):
    source = "verdict/ownership_subject.cpp"
    OTHER_OWNERS = ["ended test", "argument", "destructor", "unbound"]

    def assert_unforgivable(self, run, text):
        (id, failure), = failures_with(run, text)
        self.assertIn(id, run.failed)
        self.assertTrue(failure.get("unforgivable"), failure)

    # A failure stays on record.

    @for_each(OTHER_OWNERS, [("--forks=0", "abort"), ("--forks=1", "abort"), ("--forks=1", "_exit"), ("--forks=1", "kill")])
    def test_a_later_crash_does_not_remove_a_failure(self, owner, mode):
        run = self.finish(1, f"FailsBeforeACrash/*/{owner}", mode[0], "--retries=1", ENDING=mode[1])
        self.assert_unforgivable(run, "earlier failure")

    @for_each(OTHER_OWNERS, WITH_AND_WITHOUT_WORKERS)
    @with_time_limit
    def test_a_later_stuck_step_does_not_remove_a_failure(self, owner, mode, limit):
        run = self.finish(1, f"FailsBeforeACrash/*/{owner}", mode, "--retries=1", "--timeout-grace=50ms",
                          ENDING="stuck", LIMIT_MS=limit)
        self.assert_unforgivable(run, "earlier failure")

    @for_each(["abort", "_exit", "kill"])
    def test_a_retry_forgives_the_tests_own_check_and_crash_but_still_shows_them(self, ending):
        run = self.finish(0, "FailsBeforeACrash/*/own", "--forks=1", "--retries=1", ENDING=ending)
        self.assertEqual(run.statuses["FailsBeforeACrash/second/own"], "flaky")
        self.assertEqual(kinds_of_failure(run, "FailsBeforeACrash/second/own"), {"check", "crash"})

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_step_keeps_its_first_100_failures(self, mode):
        run = self.finish(1, "ManyFailures", mode)
        self.assertEqual([f'"body {number}"' in failure["message"] for number, (_, failure)
                          in enumerate(failures_with(run, '"body '))], [True] * 100)
        self.assertEqual(len(failures_with(run, '"deferred"')), 100)

    # Only a test's own failures are forgiven.

    @for_each(["retried", "expected", "intercepted"], ["own", "bound"], WITH_AND_WITHOUT_WORKERS)
    def test_a_failure_of_the_test_is_forgiven(self, test, owner, mode):
        run = self.finish(0, f"Forgiving/{test}/{owner}", mode)
        self.assertEqual(run.statuses[f"Forgiving/{test}/{owner}"], "flaky" if test == "retried" else "passed")

    @for_each(["retried", "expected", "intercepted"], OTHER_OWNERS, WITH_AND_WITHOUT_WORKERS)
    def test_a_failure_of_another_owner_is_never_forgiven(self, test, owner, mode):
        self.assert_unforgivable(self.finish(1, f"Forgiving/{test}/{owner}", mode), "the failure")

    @for_each(["mistyped key", "fixture that throws", "fixture that checks"], WITH_AND_WITHOUT_WORKERS)
    def test_should_fail_does_not_accept_a_framework_error_or_a_broken_fixture(self, cause, mode):
        run = self.finish(1, f"Forgiving/expected/{cause}", mode)
        self.assertEqual(run.failed, [f"Forgiving/expected/{cause}"])
        self.assertIn("the failure", run.text(run.failed[0]))

    @for_each(["retried", "intercepted"], ["mistyped key", "fixture that throws", "fixture that checks"])
    def test_a_retry_or_an_interceptor_forgives_a_framework_error_or_a_broken_fixture(self, test, cause):
        self.finish(0, f"Forgiving/{test}/{cause}")

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_death_while_making_a_fixture_is_not_the_expected_death(self, mode):
        self.assertEqual(self.finish(1, "DeathInAFixture", mode).failed, ["DeathInAFixture/dies"])

    def test_a_retry_does_not_forgive_a_hook_that_failed_in_a_death_tests_process(self):
        self.assert_unforgivable(self.finish(1, "SetUpFailsWhenRepeated", "--retries=1"), "second set-up")

    def test_a_retry_does_not_forgive_the_crash_of_an_unbound_thread(self):
        self.assert_unforgivable(self.finish(1, "CrashOfAnUnboundThread", "--forks=1", "--retries=1"), "SIGABRT")

    @for_each(OTHER_OWNERS, WITH_AND_WITHOUT_WORKERS)
    def test_fail_fast_stops_on_a_failure_that_cannot_be_forgiven(self, owner, mode):
        run = self.finish(1, f"Forgiving/retried/{owner}", f"Forgiving/last/{owner}", "--fail-fast", mode)
        self.assertNotIn("last", run.notes())
        self.assertIn(f"Forgiving/last/{owner}", blocked(run))

    # Blame goes to the owner.

    @for_each(["--retries=0", "--retries=1"])
    def test_a_crash_on_a_thread_of_an_ended_test_fails_the_run_and_the_bystander_runs_again(self, retries):
        run = self.finish(1, "CrashAfterItsTest", "--forks=1", retries)
        self.assertEqual(run.statuses, {"CrashAfterItsTest/binds": "passed", "CrashAfterItsTest/bystander": "passed", RUN: "failed"})
        self.assert_unforgivable(run, "CrashAfterItsTest/binds")
        self.assertEqual(run.notes().count("bystander"), 2)

    def test_a_crash_on_a_thread_of_an_ended_test_blocks_the_bystander_without_workers(self):
        run = self.finish(1, "CrashAfterItsTest")
        self.assertEqual((run.failed, blocked(run)), ([RUN], {"CrashAfterItsTest/bystander": RUN}))
        self.assertIn("CrashAfterItsTest/binds", run.text(RUN))

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_crash_on_a_thread_of_an_argument_fails_its_after_all_and_blocks_its_tests(self, mode):
        run = self.finish(1, "CrashOfAnArgument", mode, "--retries=1")
        hook = "CrashOfAnArgument/(after_all)"
        self.assertEqual((run.failed, blocked(run)), ([hook], {"CrashOfAnArgument/first": hook, "CrashOfAnArgument/second": hook}))

    def test_a_function_that_was_bound_while_making_a_fixture_belongs_to_the_run(self):
        run = self.finish(1, "BoundInAFixture", "--retries=1")
        self.assertEqual(run.statuses, {"BoundInAFixture/makes": "passed", RUN: "failed"})

    def test_a_crash_on_a_thread_of_a_running_test_fails_only_that_test(self):
        run = self.finish(1, "Bystanders/crashes", "Bystanders/innocent", "--forks=1", "--jobs=2")
        self.assertEqual(run.statuses, {"Bystanders/crashes": "failed", "Bystanders/innocent": "passed"})

    @for_each([("failed", "check"), ("late", "timeout")], WITH_AND_WITHOUT_WORKERS)
    @with_time_limit
    def test_a_bystander_keeps_the_failure_that_it_had(self, case, mode, limit):
        id = f"Bystanders/{case[0]}"
        run = self.finish(1, "Bystanders/crashes", id, mode, "--jobs=2", "--timeout-grace=1h", LIMIT_MS=limit)
        self.assertEqual(run.failed, ["Bystanders/crashes", id])
        self.assertEqual(kinds_of_failure(run, id), {case[1]})

    @for_each(["check", "crash"], WITH_AND_WITHOUT_WORKERS)
    def test_a_fixtures_destructor_fails_the_run_and_not_the_test_that_evicts_it(self, fault, mode):
        run = self.finish(1, "Eviction/makes", "Eviction/evicts", "--fixture-cache=1", "--retries=1", mode, DESTRUCTOR=fault)
        self.assertEqual((run.failed, kinds_of_failure(run, RUN)), ([RUN], {fault}))
        self.assertEqual(kinds_of_failure(run, "Eviction/evicts"), set())
        self.assertEqual(blocked(run), {"Eviction/evicts": RUN} if fault == "crash" else {})

    @for_each(WITH_AND_WITHOUT_WORKERS)
    @with_time_limit
    def test_the_time_of_a_fixtures_destructor_does_not_count_against_the_test_that_evicts_it(self, mode, limit):
        self.finish(0, "Eviction/makes", "Eviction/evicts_with_a_limit", "--fixture-cache=1", mode, DESTRUCTOR="slow", LIMIT_MS=limit)

    @for_each([[], ["Eviction/evicts"]], ["slow", "stuck"], WITH_AND_WITHOUT_WORKERS)
    @with_time_limit
    def test_a_fixtures_destructor_has_the_time_limit_of_its_maker(self, evictor, fault, mode, limit):
        grace = "50ms" if fault == "stuck" else "1h"
        run = self.finish(1, "Eviction/makes_with_a_limit", *evictor, "--fixture-cache=1", f"--timeout-grace={grace}", mode,
                          DESTRUCTOR=fault, LIMIT_MS=limit)
        self.assertEqual((run.failed, kinds_of_failure(run, RUN)), ([RUN], {"timeout"}))

    @with_time_limit
    def test_a_time_out_is_kept_if_the_step_then_crashes(self, limit):
        run = self.finish(1, "LateAndCrashing", "--forks=1", "--timeout-grace=1h", LIMIT_MS=limit)
        self.assertEqual(kinds_of_failure(run, "LateAndCrashing/runs"), {"timeout", "crash"})

    def test_a_lock_provider_that_always_crashes_fails_its_test_despite_retries(self):
        self.assertEqual(self.finish(1, "ProviderCrashes", "--forks=1", "--retries=1").failed, ["ProviderCrashes/runs"])

    # A teardown that is owed runs, or fails the run.

    def test_a_lost_teardown_fails_if_a_retry_forgave_the_crash(self):
        run = self.finish(1, "LostAfterAll", "--forks=1", "--jobs=2", "--retries=1")
        finished, crashing = "LostAfterAll/(after_all)/finished", "LostAfterAll/(after_all)/crashing"
        self.assertEqual((run.failed, run.statuses["LostAfterAll/runs/crashing"]), ([finished], "flaky"))
        self.assertEqual(ids_of_events(run, "teardown_lost") - ids_of_events(run, "teardown_made_up"), {finished})
        self.assertIn(crashing, ids_of_events(run, "teardown_made_up"))

    def test_a_lost_teardown_is_no_second_failure_if_the_crash_fails_the_run(self):
        run = self.finish(1, "LostAfterAll", "--forks=1", "--jobs=2")
        self.assertEqual(run.failed, ["LostAfterAll/runs/crashing"])
        self.assertIn("LostAfterAll/(after_all)/finished", ids_of_events(run, "teardown_lost"))

    def test_a_lost_destructor_of_a_fixture_fails_the_run(self):
        run = self.finish(1, "LostDestructor/uses", "LostDestructor/crashes", "--forks=1", "--retries=1")
        self.assertEqual((run.failed, run.notes()), ([RUN], ["after all", "conclude"]))

    def test_teardowns_that_complete_in_the_next_worker_are_made_up_for(self):
        run = self.finish(0, "LostDestructor", "--exclude=*/dies", "--forks=1", "--retries=1")
        self.assertEqual(run.notes(), ["after all", "conclude", "destroyed"])
        self.assertLessEqual({"LostDestructor/(after_all)", "LostDestructor/(conclude)"}, ids_of_events(run, "teardown_lost"))
        self.assertEqual(ids_of_events(run, "teardown_made_up"), ids_of_events(run, "teardown_lost"))

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_an_expected_death_owes_no_teardown(self, mode):
        run = self.finish(0, "LostDestructor/dies", mode)
        self.assertEqual(ids_of_events(run, "teardown_lost"), set())

    def test_a_merge_also_fails_for_a_lost_teardown(self):
        run = self.finish(1, "LostAfterAll", "--forks=1", "--jobs=2", "--retries=1")
        self.assertEqual(self.finish(1, "--merge", run.folder / "json").statuses, run.statuses)

    # A step that is repeated in another process has the same limits, locks and duties.

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_death_tests_time_limit_covers_the_set_up_in_its_process(self, mode):
        run = self.finish(1, "SetUpHangsWhenRepeated", "--timeout-grace=50ms", mode, LIMIT_MS="200")
        self.assertIn("timeout", kinds_of_failure(run, "SetUpHangsWhenRepeated/dies"))

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_death_test_holds_the_provided_locks_of_its_prerequisites(self, mode):
        self.assertEqual(self.finish(0, "ProvidedLock", "--jobs=3", mode).notes(), ["takes", "releases"] * 3)

    @for_each(["prepare", "supplier", "before_all", "prerequisite"],
              [("dies", "--forks=0"), ("dies", "--forks=1"), ("crashes", "--forks=1")])
    def test_a_step_that_passed_fails_if_it_skips_when_it_is_repeated(self, step, case):
        run = self.finish(1, f"SkipsWhenRepeated/{case[0]}", case[1], STEP=step)
        self.assertTrue(failures_with(run, "done before"), run.console)
        id = f"SkipsWhenRepeated/{case[0]}/only"
        self.assertTrue(id in run.failed or id in blocked(run), run.console)

    # A latch that can never open fails its test.

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_spent_latch_fails_the_next_argument(self, mode):
        run = self.finish(1, "LatchForEachArgument", "--jobs=2", mode)
        self.assertEqual(run.failed, ["LatchForEachArgument/left/second", "LatchForEachArgument/right/second"])
        self.assertEqual(sorted(id for id, _ in failures_with(run, "handshake")), run.failed)

    def test_a_latch_whose_partner_crashed_fails_the_waiting_test(self):
        run = self.finish(1, "LatchPartnerCrashes", "--forks=1", "--jobs=2")
        self.assertIn("handshake", run.text("LatchPartnerCrashes/waits"))


class Selection(Verdict):
    source = "verdict/selection_subject.cpp"

    def report(self, code, *words, **variables):
        return self.finish(code, *words, **variables).folder / "json"

    def interrupted(self, *words, number=signal.SIGINT):
        run = self.start(*words, BROKEN="signal")
        run.await_note("waiting for the signal")
        run.process.send_signal(number)
        return self.check(run, 128 + number)

    def edited(self, report, edit):
        """A copy of the report, with the list of events that `edit` returns."""
        events = edit([json.loads(line) for line in report.read_text().splitlines()])
        copy = report.with_name("edited")
        copy.write_text("".join(json.dumps(event) + "\n" for event in events))
        return copy

    def cut_off(self, report):
        def up_to_the_first_result(events):
            return events[:[event.get("event") for event in events].index("test_finished") + 1]
        return self.edited(report, up_to_the_first_result)

    def refused(self, *words):
        """A mistake can be found before the run starts, and there are no reports then."""
        run = self.start(*words).wait()
        self.assertEqual(run.code, 3, run.console)
        return self.check(run, 3) if (run.folder / "json").exists() else run

    # Skipped and blocked.

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_blocked_test_names_the_root_of_its_chain(self, mode):
        run = self.finish(1, "Chain", mode, BROKEN="first")
        self.assertEqual(blocked(run), {"Chain/second": "Chain/first", "Chain/third": "Chain/first"})
        run = self.finish(1, "Disks", mode, BROKEN="before_all ssd")
        self.assertEqual(blocked(run), dict.fromkeys(["Disks/reads/ssd", "Disks/writes/ssd"], "Disks/(before_all)/ssd"))

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_a_test_that_depends_on_a_skipped_or_disabled_test_is_not_blocked(self, mode):
        run = self.finish(0, "Wishes", mode)
        self.assertEqual([id for id, status in run.statuses.items() if status != "skipped"], ["Wishes/known", "Wishes/after_known"])
        self.assertEqual((len(run.statuses), blocked(run)), (7, {}))

    @for_each(WITH_AND_WITHOUT_WORKERS)
    def test_fail_fast_stops_on_a_failure_of_the_run(self, mode):
        run = self.finish(1, "Disks", "--fail-fast", mode, BROKEN="destructor")
        self.assertEqual((run.failed, blocked(run)), ([RUN], dict.fromkeys(DISKS[1:], RUN)))

    # Whatever makes the exit code non-zero is a failure in the reports, and in their merge.

    @for_each([signal.SIGINT, signal.SIGTERM], WITH_AND_WITHOUT_WORKERS)
    def test_an_interrupt_is_a_failure_of_the_run(self, number, mode):
        run = self.interrupted("Disks", mode, number=number)
        self.assertEqual((run.failed, blocked(run)), ([RUN], dict.fromkeys(DISKS, RUN)))
        self.assertEqual(run.results[RUN]["exit_code"], 128 + number)
        self.assertEqual(self.finish(1, "--merge", run.folder / "json").failed, [RUN])

    @for_each([["Chain", "Disks/reads/floppy"], ["Disks/*/ssd", "--exclude=*/*/ssd"]], WITH_AND_WITHOUT_WORKERS)
    def test_a_mistake_in_the_selection_that_shows_during_the_run_is_a_failure_of_the_run(self, words, mode):
        run = self.finish(3, *words, mode)
        self.assertEqual((run.failed, run.results[RUN]["exit_code"]), ([RUN], 3))
        self.assertEqual(self.finish(1, "--merge", run.folder / "json").failed, [RUN])

    @for_each(["reporter throws", "reporter checks", "reporter throws last", "reporter checks last"], WITH_AND_WITHOUT_WORKERS)
    def test_a_reporter_that_goes_wrong_is_a_failure_of_the_run(self, fault, mode):
        run = self.finish(1, "Chain", "--report=faulty=faulty", mode, BROKEN=fault)
        self.assertEqual({id for id, _ in failures_with(run, fault)}, {RUN})
        self.assertEqual(self.finish(1, "--merge", run.folder / "json").failed, run.failed)

    def test_a_reporter_that_exits_with_0_cannot_make_a_failed_run_pass(self):
        run = self.start("Chain", "Disks/reads/floppy", "--report=faulty=faulty", BROKEN="reporter exits last").wait()
        self.assertNotEqual(run.code, 0, run.console)

    def test_a_report_that_cannot_be_written_fails_the_json_report_and_its_merge(self):
        run = self.start("Chain", "--report=tap=/dev/full").wait()
        self.assertEqual(run.code, 1, run.console)
        self.assertIn("/dev/full", self.finish(1, "--merge", run.folder / "json").text(RUN))

    def test_a_check_in_a_workers_static_destructor_fails_the_merge(self):
        self.assertIn(RUN, self.finish(1, "--merge", self.report(1, "Chain", "--forks=1", BROKEN="static destructor")).failed)

    def test_a_merge_fails_if_a_report_is_cut_off(self):
        self.assertEqual(self.finish(1, "--merge", self.cut_off(self.report(0, "Chain"))).failed, [RUN])

    def test_a_merge_fails_if_a_result_is_missing(self):
        report = self.edited(self.report(0, "Chain"), lambda events: [event for event in events if event.get("id") != "Chain/third"])
        self.assertEqual(self.finish(1, "--merge", report).failed, [RUN])

    def test_a_merge_fails_if_a_test_is_blocked_and_nothing_else_failed(self):
        def block_the_third(events):
            return [event | {"status": "skipped", "blocked_by": "Chain/first"}
                    if (event.get("event"), event.get("id")) == ("test_finished", "Chain/third") else event for event in events]

        self.assertEqual(self.finish(1, "--merge", self.edited(self.report(0, "Chain"), block_the_third)).failed, [RUN])

    def test_a_merge_fails_if_a_shard_is_missing_or_given_twice_and_counts_each_test_once(self):
        first, second, second_again = (self.report(0, "Chain", "Disks", f"--shard={number}/2") for number in [1, 2, 2])
        self.assertEqual(self.finish(0, "--merge", first, second).tests, dict.fromkeys(CHAIN + DISKS, 1))
        self.assertEqual(self.finish(1, "--merge", first).failed, [RUN])
        for duplicate in [second, second_again]:
            run = self.finish(1, "--merge", first, second, duplicate)
            self.assertEqual((run.failed, run.tests), ([RUN], dict.fromkeys(CHAIN + DISKS, 1)))

    def test_a_merge_fails_if_a_file_is_given_twice(self):
        report = self.report(0, "Chain")
        run = self.finish(1, "--merge", report, report)
        self.assertEqual((run.failed, run.tests), ([RUN], dict.fromkeys(CHAIN, 1)))

    # A rerun loses nothing.

    def test_a_rerun_runs_the_whole_chain_that_a_failure_blocked(self):
        run = self.finish(1, "--failed-from", self.report(1, BROKEN="first"), BROKEN="third")
        self.assertEqual((sorted(run.tests), run.failed), (CHAIN, ["Chain/third"]))

    @for_each(["before_all ssd", "after_all ssd"])
    def test_a_rerun_runs_the_tests_under_a_failed_hook(self, hook):
        run = self.finish(0, "--failed-from", self.report(1, BROKEN=hook))
        self.assertEqual(sorted(run.tests), ["Disks/reads/ssd", "Disks/writes/ssd"])

    def test_a_rerun_runs_the_tests_under_a_failed_teardown_that_also_blocked_other_tests(self):
        run = self.finish(0, "--failed-from", self.report(1, "Disks", "--fail-fast", BROKEN="after_all hdd"))
        self.assertEqual(sorted(run.tests), DISKS)

    def test_a_rerun_runs_the_later_classes_of_a_shard_that_crashed(self):
        reports = [self.start("Chain", "Disks", f"--shard={number}/2", BROKEN="crash").finish().folder / "json" for number in [1, 2]]
        merge = self.finish(1, "--merge", *reports)
        rerun = self.finish(0, *(f"--failed-from={report}" for report in reports))
        self.assertEqual([id for id in CHAIN + DISKS if "passed" not in (merge.statuses.get(id), rerun.statuses.get(id))], [])

    def test_a_rerun_runs_what_fail_fast_blocked(self):
        run = self.finish(0, "--failed-from", self.report(1, "Chain", "Disks", "--fail-fast", BROKEN="first"))
        self.assertEqual(sorted(run.tests), CHAIN + DISKS)

    def test_a_rerun_runs_what_has_no_result_in_a_report_that_is_cut_off(self):
        run = self.finish(0, "--failed-from", self.cut_off(self.report(1, "Chain", "Disks", BROKEN="first")))
        self.assertLessEqual(set(CHAIN + DISKS), set(run.tests))

    def test_a_rerun_runs_what_an_interrupt_kept_from_running(self):
        run = self.finish(0, "--failed-from", self.interrupted("Disks").folder / "json")
        self.assertLessEqual(set(DISKS), set(run.tests))

    def test_a_rerun_runs_every_test_if_the_run_itself_failed(self):
        report = self.report(1, "Chain", "--report=faulty=faulty", BROKEN="reporter throws")
        self.assertEqual(self.finish(0, "--failed-from", report).tests, self.finish(0).tests)
        self.assertEqual(sorted(self.finish(0, "--failed-from", report, "Disks").tests), DISKS)

    def test_a_rerun_warns_if_it_skips_the_failed_test_as_disabled(self):
        report = self.report(1, "Wishes/disabled", "--run-disabled", BROKEN="disabled")
        self.assertRegex(self.finish(0, "--failed-from", report).warnings, "Wishes/disabled.*--run-disabled")
        self.assertEqual(self.finish(0, "--failed-from", report, "--run-disabled").statuses, {"Wishes/disabled": "passed"})

    # A mistyped request is never silent.

    @for_each(["Disk", "Disks/raeds", "Disks/reads/floppy"], [[], ["--tag=quick"], ["--exclude=Disks"], ["--shard=1/2"], ["--shard=2/2"]],
              WITH_AND_WITHOUT_WORKERS)
    def test_a_pattern_that_matches_nothing_is_an_error_whatever_the_flags(self, pattern, flags, mode):
        self.assertIn(pattern, self.refused("Chain", pattern, *flags, mode).console)

    @for_each(["Disk", "Disks/raeds", "Disks/reads/floppy"])
    def test_a_pattern_that_matches_nothing_is_an_error_in_a_rerun(self, pattern):
        self.assertIn(pattern, self.refused("--failed-from", self.report(1, BROKEN="first"), "Chain", pattern).console)

    @for_each(["Disks", "Disks/reads"], ["--tag=quick", "--exclude=Disks"])
    def test_a_pattern_whose_tests_are_all_removed_draws_a_warning(self, pattern, flag):
        run = self.finish(0, "Chain", pattern, flag)
        self.assertEqual(sorted(run.tests), CHAIN)
        self.assertIn(pattern, run.warnings)

    @for_each(["--tag=quick", "--exclude=Disks"])
    def test_a_pattern_whose_argument_cannot_be_checked_is_an_error(self, flag):
        self.assertIn("Disks/reads/ssd", self.refused("Chain", "Disks/reads/ssd", flag).console)

    def test_an_exclusion_that_matches_nothing_draws_a_warning(self):
        self.assertIn("Chain/frist", self.finish(0, "Chain", "--exclude=Chain/frist").warnings)

    def test_a_tag_that_no_test_has_draws_a_warning(self):
        self.assertIn("slwo", self.finish(0, "--tag=quick | slwo").warnings)
        self.assertEqual(self.finish(0, "--tag=quick | slow").warnings, "")


class Edges(Verdict):
    source = "verdict/edge_subject.cpp"

    def test_a_death_test_that_exits_silently_keeps_the_failure_of_its_forked_child(self):
        self.assertIn("forked child", self.finish(1, "ChildOfDeathTest").text("ChildOfDeathTest/dies"))

    @for_each(["", "abort", "_exit", "kill"])
    def test_the_failure_of_a_child_that_outlives_its_hook_is_the_runs(self, ending):
        run = self.finish(1, "ChildOfHook", "--forks=1", "--retries=1", ENDING=ending)
        self.assertEqual(run.failed, [RUN])
        self.assertIn("forked child", run.text(RUN))

    @for_each([("argument", ["Defers/(after_all)"]), ("class", ["Defers/(conclude)"]), ("run", [RUN]), ("none", [])])
    def test_a_call_that_a_test_defers_to_a_wider_scope_is_an_owed_teardown(self, case):
        scope, failed = case
        self.assertEqual(self.finish(1 if failed else 0, "Defers", "--forks=1", "--retries=1", SCOPE=scope).failed, failed)

    def test_a_later_pass_does_not_make_up_for_a_lost_teardown(self):
        run = self.finish(1, "LosesATeardown", "--forks=1", "--retries=1", "--repeat=2")
        self.assertEqual(run.failed, ["LosesATeardown/(after_all)/finishes"])

    @for_each(["test", "argument"])
    def test_a_provider_that_skips_in_the_process_of_a_death_test_fails_it(self, scope):
        run = self.finish(1, "ProviderSkipsWhenRepeated/dies", FOR=scope)
        self.assertIn("it is busy", run.text("ProviderSkipsWhenRepeated/dies"))

    def test_a_provider_that_skips_an_argument_after_a_crash_is_named(self):
        run = self.finish(1, "ProviderSkipsWhenRepeated/crashes", "--forks=1", "--retries=1", FOR="argument")
        self.assertIn("it is busy", run.text("ProviderSkipsWhenRepeated/(lock_provider)"))

    def test_a_signal_to_the_whole_process_is_not_blamed_on_the_thread_that_receives_it(self):
        self.assertEqual(self.finish(1, "SignalsTheProcess").failed, [RUN])

    @for_each(WITH_AND_WITHOUT_WORKERS)
    @with_time_limit
    def test_waiting_for_the_destructor_of_a_shared_fixture_does_not_use_up_a_time_limit(self, mode, limit):
        self.finish(0, "WaitsForADestructor", mode, "--timeout-grace=1min", LIMIT_MS=limit)

    def test_a_shard_that_reruns_its_own_report_runs_all_its_failures(self):
        first = self.finish(1, "Devices", "--shard=2/2")
        self.assertEqual(len(first.failed), 2)
        self.assertEqual(self.finish(1, "--shard=2/2", "--failed-from", first.folder / "json").failed, first.failed)

    def test_a_test_that_one_rerun_cannot_find_is_not_forgotten_by_the_next(self):
        first = self.finish(1, "Devices", FIXED="cd")
        second = self.finish(1, "--failed-from", first.folder / "json", FIXED="cd", MISSING="a")
        third = self.finish(1, "Devices", "--failed-from", second.folder / "json", FIXED="bcd")
        self.assertEqual(third.failed, ["Devices/works/a"])

    def test_a_rerun_warns_of_arguments_that_are_named_by_position(self):
        first = self.finish(1, "Unnamed")
        self.assertEqual(first.warnings, "")
        self.assertIn("named by their positions", self.finish(1, "--failed-from", first.folder / "json").warnings)

    def test_a_reporter_cannot_exit_with_code_0_outside_the_run_either(self):
        report = self.finish(0, "Devices", FIXED="abcd").folder / "json"
        self.assertEqual(self.start("Devices", "--report=exits=out", IN_CONSTRUCTOR="1").wait().code, 1)
        self.assertEqual(self.start("--merge", report, "--report=exits=out").wait().code, 1)

    def test_a_json_report_has_no_raw_del_byte(self):
        run = self.finish(1, "prints a DEL byte")
        self.assertIn("\x7f", run.text("prints a DEL byte"))
        self.assertNotIn(b"\x7f", (run.folder / "json").read_bytes())


if __name__ == "__main__":
    unittest.main()
