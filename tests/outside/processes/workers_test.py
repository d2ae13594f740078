"""Tests how many workers a run has, what they share, and that using them changes no result."""

import unittest

from support.project import COMPILER, IS_CLANG, run as run_command, succeed
from support.runs import MODES, SANITIZED, Run, Subject, assert_locks_held

WORKER_MODES = [words for words in MODES.values() if "--forks=2" in words] + [["--forks=3", "--fork-per=argument"]]


def most_at_once(notes, opens, closes):
    count = most = 0
    for text in notes:
        count += (text == opens) - (text == closes)
        most = max(most, count)
    return most


class Workers(Subject):
    source = "processes/workers_subject.cpp"
    package = "argosy"

    def test_with_reuse_n_processes_serve_the_whole_run(self):
        run = self.finish(0, "--tag=counted", "--forks=2", "--repeat=2")
        self.assertEqual((len(run.pids("class")), run.notes().count("main ends")), (2, 3))
        self.assertNotIn(run.process.pid, run.pids("class"))
        self.assertEqual({text[-1] for text in run.notes() if text.startswith("class")}, {"1", "2"})

    def test_without_reuse_each_class_has_a_new_process_and_at_most_n_live(self):
        run = self.finish(0, "--tag=counted", "--forks=2", "--no-reuse-forks")
        self.assertEqual(len(run.pids("class")), 5)
        self.assertEqual({text for text in run.notes() if text.startswith("class")}, {"class 1 of worker 1", "class 1 of worker 2"})
        self.assertEqual(most_at_once(run.notes(), "main begins", "main ends"), 3)

    def test_class_parallelism_caps_the_workers_in_use(self):
        self.assertEqual(len(self.finish(0, "Counted<2>", "Counted<3>", "--forks=4", "--class-parallelism=1").pids("class")), 1)

    def test_own_process_in_any_mode(self):
        for words in [[], ["--jobs=3"], ["--forks=1"], ["--forks=auto"], ["--forks=1.5x", "--fork-per=argument"]]:
            with self.subTest(words):
                run = self.finish(1, "--tag=own", *words)
                self.assertEqual((run.failed, len(run.tests)), (["Alone/crashes"], 4))
                self.assertFalse(run.pids("alone") & (run.pids("ahead") | run.pids("behind") | {run.process.pid}))
                if words == ["--forks=1"]:
                    self.assertEqual(most_at_once(run.notes()[: run.notes().index("alone")], "main begins", "main ends"), 2)

    def test_locks_hold_across_workers(self):
        for words in [*WORKER_MODES, ["--jobs=8"], ["--forks=4", "--jobs=1"]]:
            with self.subTest(words):
                run = self.finish(0, "--tag=locked", *words)
                self.assertEqual(len(run.tests), 40)
                assert_locks_held(run.notes())

    def test_one_tests_lock_does_not_keep_whole_classes_apart(self):
        self.assertEqual(len(self.finish(0, "--tag=overlaps", "--forks=2").pids("readers")), 2)

    def test_a_dead_worker_gives_its_locks_back(self):
        self.assertEqual(self.finish(1, "--tag=holding", "--forks=2").statuses, {"DiesHolding/t": "failed", "WantsIt/t": "passed"})

    def test_a_cycle_across_workers_fails_one_waiter(self):
        run = self.finish(1, "Crosswise", "--forks=2", "--fork-per=argument")
        self.assertEqual(sorted(run.statuses.values()), ["failed", "passed"])
        self.assertIn('Crosswise/t/left waits for "right", which Crosswise/*/right holds', run.text(run.failed[0]))

    def test_a_supplier_whose_order_differs_between_processes(self):
        each_once = [f"ran {value}" for value in range(8)]
        for words in WORKER_MODES:
            for name, crash in [("Unordered", ""), ("Unordered", "1"), ("Nameless", "")]:
                with self.subTest(name=name, words=words, crash=crash):
                    run = self.finish(1 if crash else 0, name, *words, CRASH=crash)
                    self.assertEqual(sorted(text for text in run.notes() if text.startswith("ran")), each_once)
                    self.assertEqual("stay in one process" in run.warnings, name == "Nameless" and "--fork-per=argument" in words)
        self.assertEqual(len(self.finish(0, "Unordered", *MODES["a worker for each argument"]).pids("ran")), 8)

    def test_shards_of_such_a_supplier(self):
        for name in ["Unordered", "Nameless"]:
            notes = [text for shard in range(3) for text in self.finish(0, name, f"--shard={shard + 1}/3", f"--forks={shard}").notes()]
            self.assertEqual(sorted(text for text in notes if text.startswith("ran")), [f"ran {value}" for value in range(8)])

    def test_a_supplier_that_gives_other_arguments_in_another_process_fails(self):
        run = self.finish(1, "Fickle", "--forks=1", "--fork-per=argument", "--no-reuse-forks")
        self.assertEqual(list(run.statuses.values()), ["passed", "failed", "skipped", "skipped"])
        self.assertIn("other arguments in another process", run.text("Fickle/(argument_supplier)"))

    def test_the_same_results_in_every_mode(self):
        def results(*words):
            run = self.finish(1, *words)
            timing = ("start_ns", "duration_ns", "thread")
            self.assertEqual(len(run.failed), len(set(run.failed)))
            return run.tests, {id: {key: result[key] for key in result if key not in timing} for id, result in run.results.items()}

        for selection in [["--tag=varied"], ["Varied/dependent/fine", "Varied/passes/*b*", "--retries=1", "--shuffle"]]:
            serial = results(*selection)
            self.assertGreater(len(serial[1]), 4)
            for words in [MODES["threads"], *WORKER_MODES]:
                with self.subTest(words=words, selection=selection):
                    self.assertEqual(results(*selection, *words), serial)

    def test_arguments_are_listed_through_workers(self):
        listed = [run_command(self.program, "Varied/passes", "--list-arguments", *words, env={"JOURNAL": "/dev/null"}).stdout for words in [[], ["--forks=2"]]]
        self.assertIn("Varied/passes/fine\n", listed[0])
        self.assertEqual(*listed)

    def test_binary_output_harms_no_result(self):
        run = self.finish(0, "writes bytes", "a case", "--forks=1")
        self.assertEqual(run.statuses, {"a case": "passed", "writes bytes": "passed"})
        self.assertIn("forged", run.results["writes bytes"]["stdout"])
        self.assertIn("ABCDEF", run.results["writes bytes"]["stderr"])
        self.assertIn("forged", self.finish(0, "writes bytes", "--forks=1", "--no-capture").console)

    def test_a_test_that_cuts_the_channel_fails(self):
        run = self.finish(1, "closes every descriptor", "writes bytes", "--forks=1")
        self.assertEqual(run.statuses, {"closes every descriptor": "failed", "writes bytes": "passed"})

    def test_a_program_that_a_worker_starts_is_no_worker(self):
        run = self.finish(0, "runs the program itself", "--forks=1", NESTED=f"{self.program} 'a case'")
        self.assertIn("1 passed", run.results["runs the program itself"]["stdout"])

    def test_a_worker_that_fails_outside_its_tests_fails_the_run(self):
        early = self.finish(1, "--tag=counted", "--forks=2", WORKER="dies early")
        self.assertEqual((early.text("(run)"), early.failed), ("the worker was killed by SIGABRT before it was ready", ["(run)"]))
        self.assertEqual({early.statuses[id] for id in early.tests}, {"skipped"})
        self.assertIn("exited with code 23 after its last test", self.finish(1, "a case", "--forks=1", WORKER="fails late").text("(run)"))

    def test_bad_flags_are_refused(self):
        for words, text in [(["--forks=many"], "--forks"), (["--forks=unlimited"], "1024"), (["--fork-per=test", "--forks=1"], "class or argument"),
                            (["--no-reuse-forks"], "needs --forks"), (["--timeout=5"], "duration")]:
            run = self.start(*words).wait()
            self.assertEqual(run.code, 2)
            self.assertIn(text, run.console)
        run = self.finish(0, "Behind", "--forks=0", "--no-reuse-forks")
        self.assertEqual(run.pids(), {run.process.pid})

    def tool_subject(self, name, body, *flags):
        source = f'#include <argosy/argosy.hpp>\nTEST_CASE("first") {{}}\nTEST_CASE("second") {{\n  {body}\n}}\nTEST_CASE("third") {{}}\n'
        return self.compile(self.write(name, {f"{name}_subject.cpp": source}) / f"{name}_subject.cpp", "-g", *flags)

    def test_a_sanitizers_error_is_reported_on_its_test(self):
        # The two sanitizers exclude each other, and a build with one needs it in each program.
        name = "thread" if "-fsanitize=thread" in COMPILER else "address"
        program = self.tool_subject("sanitized", "auto* volatile p = new int; delete p; *p = 1;", f"-fsanitize={name}")
        for forks in [["--forks=1"], []]:
            run = Run(program, *forks, TSAN_OPTIONS="halt_on_error=1" if forks else "").finish()
            self.assertNotEqual(run.code, 0)
            self.assertIn("heap-use-after-free", run.text("second") if forks else run.console)
            if forks or name == "address":
                self.assertEqual(list(run.statuses.values()), ["passed", "failed", "passed" if forks else "skipped"])
            # Memory that the library keeps on purpose until the process ends must not be reported as a leak.
            self.assertEqual(Run(program, "first", *forks).finish().code, 0)

    @unittest.skipIf(SANITIZED, "Valgrind cannot run a program that has a sanitizer.")
    @unittest.skipIf(IS_CLANG, "Debian's Valgrind cannot read the debug information of Clang.")
    def test_valgrind_finds_nothing_in_the_parent_process_or_a_worker(self):
        source = '#include <argosy/argosy.hpp>\nTEST_CASE("locked", .lock("a")) {}\nTEST_CASE("fails") { CHECK(1 == 2); }\n'
        program = self.compile(self.write("valgrind", {"memchecked.cpp": source}) / "memchecked.cpp")
        run = Run(program, "--forks=1", before=["valgrind", "-q", "--trace-children=yes", "--error-exitcode=9"]).finish()
        self.assertEqual((run.code, run.statuses), (1, {"locked": "passed", "fails": "failed"}), run.console)
        self.assertNotRegex(run.console, r"==\d+==")

    def test_gcov_counts_what_ran_in_workers(self):
        program = self.tool_subject("covered", "volatile int counted = 1; static_cast<void>(counted);", "--coverage")
        self.assertEqual(Run(program, "--forks=2", "--no-reuse-forks", "--repeat=3").finish().code, 0)
        gcov = ["llvm-cov-19", "gcov"] if IS_CLANG else [COMPILER[0].replace("g++", "gcov").replace("c++", "gcov")]
        counts = succeed(*gcov, "--stdout", next(self.root.glob("**/*.gcda")), cwd=self.root)
        self.assertRegex(counts, r"\n +3: +4: +volatile int counted")


if __name__ == "__main__":
    unittest.main()
