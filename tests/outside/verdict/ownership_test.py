"""Checks that no failure is lost, wrongly forgiven, or blamed on the wrong scope."""

import unittest

from verdict.fixed_cases import RUN, WITH_AND_WITHOUT_WORKERS, Verdict, blocked, failures_with, for_each, ids_of_events, kinds_of_failure, with_time_limit


class Ownership(Verdict):
    source = "verdict/ownership_subject.cpp"
    # No test here reads a stack, and looking up its lines would take most of the time.
    flags = ["-Wl,--strip-debug"]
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


if __name__ == "__main__":
    unittest.main()
