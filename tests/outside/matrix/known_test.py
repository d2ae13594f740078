"""Expected crashes and stuck steps in a real test program, and the teardowns that they lose."""

import unittest

from support.runs import Subject


class Known(Subject):
    source = "matrix/known_subject.cpp"
    flags = []

    def expect(self, code, text, *words, **variables):
        self.file = self.root / "known.txt"
        self.file.write_text(text)
        return self.finish(code, f"--expectations={self.file}", "--timeout-grace=100ms", *words, **variables)

    def known(self, run):
        return {id: result["known"] for id, result in run.results.items() if "known" in result}

    def test_a_new_worker_makes_up_for_the_teardowns_wherever_the_test_is_in_its_class(self):
        for name in ["first", "last"]:
            for keyword, action in [("crash", "exit"), ("timeout", "hang")]:
                with self.subTest(name=name, keyword=keyword):
                    run = self.expect(0, f"{keyword} Hooked/{name} # bug 1", "Earlier", "Hooked", "--fail-fast", **{name.upper(): action})
                    self.assertEqual(self.known(run), {f"Hooked/{name}": "bug 1"})
                    self.assertEqual([failure["kind"] for failure in run.results[f"Hooked/{name}"]["failures"]], [keyword])
                    self.assertEqual(run.statuses["Hooked/dependant"], "skipped" if name == "first" else "passed")
                    notes = run.notes()
                    for text in ["first", "middle", "last", f"after_each {name}", "after_all", "conclude"]:
                        self.assertEqual(notes.count(text), 1, (text, notes))
                    self.assertEqual(notes.count("~Server"), 2, notes)

    def test_a_result_of_another_kind_fails(self):
        for keyword, action, result in [("fail", "exit", "crash"), ("crash", "check", "fail"), ("crash", "check exit", "fail+crash"),
                                        ("timeout", "exit", "crash")]:
            with self.subTest(keyword=keyword, action=action):
                run = self.expect(1, f"{keyword} Hooked/last", "Hooked/last", "--forks=1", LAST=action)
                self.assertEqual((run.failed, run.notes().count("last")), (["Hooked/last"], 1))
                self.assertIn(f'this result is "{result}", which the line "{keyword} Hooked/last" at', run.text("Hooked/last"))

    def test_a_crash_is_not_accepted_if_workers_are_turned_off(self):
        run = self.expect(1, "crash Hooked/last", "Hooked/last", "--forks=0", LAST="abort")
        self.assertEqual(run.failed, ["Hooked/last"])

    def test_a_hook_that_fails_in_the_make_up_fails_the_run_once(self):
        for action in ["check", "exit"]:
            with self.subTest(action):
                run = self.expect(1, "crash Hooked/last", "Hooked/last", LAST="exit", REPEATED_HOOK=action)
                self.assertEqual((run.failed, run.notes().count("before_all")), (["Hooked/(before_all)"], 2))
                self.assertIn("run again without its body", run.text("Hooked/(before_all)"))

    def test_other_arguments_of_the_lost_worker_are_finished_and_torn_down(self):
        for action in ["abort", "exit"]:
            with self.subTest(action):
                run = self.expect(0, "crash Overlap/t/crashes # a\nfail Overlap/t/fails # b", "Overlap", CRASH=action)
                self.assertEqual(self.known(run), {"Overlap/t/crashes": "a", "Overlap/t/fails": "b"})
                notes = run.notes()
                self.assertEqual((notes.count("tears_down"), notes.count("fails")), (1, 2), notes)
                self.assertLessEqual({"after_all crashes", "after_all tears_down", "after_all fails"}, set(notes))

    def test_the_teardowns_of_a_nested_class_are_made_up_for(self):
        for words in [[], ["--forks=2", "--fork-per=argument"]]:
            with self.subTest(words):
                run = self.expect(0, "crash Outer/Inner.rows[2] # c", "Outer", *words)
                self.assertEqual(self.known(run), {"Outer/Inner.rows[2]/a": "c", "Outer/Inner.rows[2]/b": "c"})
                self.assertEqual(sorted(run.notes()), ["inner a", "inner b", "outer a", "outer b"])

    def test_a_flaky_prerequisite_that_fails_in_the_next_worker_skips_its_dependants(self):
        run = self.expect(0, "flaky Relapse/creates\ncrash Relapse/crashes", "Relapse")
        self.assertEqual(run.statuses, {"Relapse/creates": "passed", "Relapse/crashes": "skipped", "Relapse/uses": "skipped"})
        self.assertIn('Relapse/creates had passed, but is a known failure in a new worker: CHECK(times_noted("creates")', run.warnings)

    def test_a_shared_fixture_that_only_the_crashed_body_used_fails_the_run(self):
        run = self.expect(1, "crash Earlier # d", "Earlier", EARLIER="exit")
        self.assertEqual((self.known(run), run.failed), ({"Earlier": "d"}, ["(run)"]))
        self.assertIn("no other process made up for it", run.text("(run)"))

    def test_what_a_test_itself_owes_is_made_up_for_or_fails_the_run(self):
        self.assertEqual(self.expect(0, "crash OwnObject", "OwnObject").notes(), ["~OwnObject"])
        self.assertEqual(self.expect(1, "crash OwnObject", "OwnObject", DEFER="body").failed, ["OwnObject/(after_each)"])
        self.assertEqual(self.expect(0, "crash SetUpOnce", "SetUpOnce").notes().count("deferred"), 1)
        self.assertIn("now skipped: the table exists", self.expect(1, "crash SetUpOnce", "SetUpOnce", SKIP="again").text("SetUpOnce/(before_all)"))

    def test_the_time_of_an_interceptor_is_not_an_expected_time_out(self):
        self.file = self.root / "known.txt"
        self.file.write_text("timeout SlowAround")
        self.assertEqual(self.finish(1, f"--expectations={self.file}", "--timeout-grace=100s", "SlowAround").failed, ["SlowAround/t"])

    def test_only_a_crash_of_the_body_is_expected(self):
        run = self.expect(1, "crash Around", "Around")
        self.assertEqual(run.failed, ["Around/fixture", "Around/hook", "Around/interceptor"])
        self.assertEqual(list(self.known(run)), ["Around/body"])
        self.expect(1, "", "Around", "--forks=1", f"--write-expectations={self.file}")
        self.assertEqual(self.file.read_text(), "crash Around/body  # the worker exited with code 3\n")

    def test_a_death_test_is_judged_first_and_the_expectation_applies_to_that_result(self):
        run = self.finish(1, "Dying")
        self.assertEqual(self.known(run), {"Dying/survives": "no assertion", "Dying/is_silent": "no message"})
        self.assertEqual(run.failed, ["Dying/dies", "Dying/hook"])

    def test_a_run_with_the_written_file_passes(self):
        written = self.root / "written.txt"
        for words, variables, line in [([], {"LAST": "check abort"}, "fail+crash Hooked/last"),
                                       (["--forks=2", "--fork-per=argument"], {"FIRST": "exit"}, "crash Hooked/first")]:
            with self.subTest(line):
                written.unlink(missing_ok=True)
                self.finish(1, "Hooked", f"--write-expectations={written}", *words, **variables)
                self.assertEqual(written.read_text().partition("  #")[0], line)
                self.expect(0, written.read_text(), "Hooked", "--repeat=2", *words, **variables)


if __name__ == "__main__":
    unittest.main()
