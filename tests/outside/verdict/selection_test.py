"""Checks the verdict for blocked tests, reports, merges, reruns and mistakes in the selection."""

import json
import signal
import unittest

from verdict.fixed_cases import RUN, WITH_AND_WITHOUT_WORKERS, Verdict, blocked, failures_with, for_each

CHAIN = ["Chain/first", "Chain/second", "Chain/third"]
DISKS = ["Disks/reads/hdd", "Disks/reads/ssd", "Disks/writes/hdd", "Disks/writes/ssd"]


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


if __name__ == "__main__":
    unittest.main()
