"""Checks the verdict when forked children, deferred calls, passes and reruns meet a lost process."""

import unittest

from verdict.fixed_cases import RUN, WITH_AND_WITHOUT_WORKERS, Verdict, for_each, with_time_limit


class Edges(Verdict):
    source = "verdict/edges_subject.cpp"
    # No test here reads a stack, and looking up its lines would take most of the time.
    flags = ["-Wl,--strip-debug"]

    @for_each([("plain", "--forks=0"), ("plain", "--forks=1"), ("dies", "--forks=0")], ["own", "bound", "unbound", "child"], ["part", "test", "nothing"])
    def test_a_check_with_a_message_is_reported_once_whenever_the_process_is_lost(self, case, thread, lost_in):
        test = f"FailsWithMessage/{case[0]}"
        run = self.finish(1, test, case[1], ON=thread, LOST_IN=lost_in)
        if thread == "child" and lost_in == "test":
            # Of a lost process, Argosy knows only that a child of it has failed.
            self.assertIn("forked child", "".join(run.text(failed) for failed in run.failed))
            return
        message = "" if lost_in == "part" else "  the message\n"
        self.assertEqual(run.text(test).count("CHECK_MESSAGE(1 > 2, ...) failed"), 1)
        self.assertIn(f"values: 1 > 2\n{message}  the info", run.text(test))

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
        self.assertEqual(self.finish(1 if failed else 0, "Defers", "--forks=1", "--retries=1", SCOPE=scope, LOST_IN="second").failed, failed)

    def test_a_deferred_call_is_owed_before_the_test_that_defers_it_has_ended(self):
        run = self.finish(0, "Defers", "--forks=1", "--retries=1", SCOPE="argument", LOST_IN="first")
        self.assertEqual([(event["event"], event["id"]) for event in run.events if event["event"].startswith("teardown_")],
                         [("teardown_lost", "Defers/(after_all)"), ("teardown_made_up", "Defers/(after_all)")])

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
