"""CHECK_AGREES in a real test program: on threads, across workers, after a crash, and in shards, reruns and CTest."""

import re
import unittest

from support.project import COMPILER, run, succeed
from support.runs import MODES, Subject

DIFFERENCES = ["Sql/Transactions.commits/(agreement)", "Sql/rounds[half]/(agreement)", "Sql/sorts/(agreement)"]


class Agreement(Subject):
    source = "matrix/agreement_subject.cpp"
    flags = []

    def test_every_mode_finds_the_same_differences(self):
        messages = set()
        for mode, words in MODES.items():
            with self.subTest(mode):
                self.assertEqual(self.finish(0, "Sql", *words).warnings, "")
                odd = self.finish(1, "Sql", *words, ODD="my")
                self.assertEqual(odd.failed, DIFFERENCES)
                messages.add(odd.text("Sql/sorts/(agreement)"))
        self.assertEqual(len(messages), 1)
        self.assertIn('+ "odd"', messages.pop())

    def test_a_merge_of_shards_equals_a_whole_run(self):
        whole = self.finish(1, "Sql", ODD="lite")
        shards = [self.finish(0, "Sql", f"--shard={shard}/3", "--forks=1", ODD="lite").folder / "json" for shard in (1, 2, 3)]
        merged = self.finish(1, "--merge", *shards)
        self.assertEqual((merged.failed, merged.warnings), (DIFFERENCES, ""))
        self.assertEqual([merged.text(id) for id in DIFFERENCES], [whole.text(id) for id in DIFFERENCES])
        rerun = self.finish(0, "--failed-from", merged.folder / "json")
        self.assertEqual(set(rerun.tests), {id.replace("(agreement)", name) for id in DIFFERENCES for name in ("lite", "my", "pg")})

    def test_a_crash_loses_no_difference_and_its_rerun_is_compared(self):
        for words in [["--jobs=1"], ["--forks=1"]]:
            with self.subTest(words):
                crashed = self.start("Sql", *words, ODD="lite", CRASH="my").finish()
                self.assertEqual([id for id in crashed.failed if id != "Sql/crashes/my"], DIFFERENCES)
                rerun = self.finish(1, "--failed-from", crashed.folder / "json", *words, LATE="my")
                self.assertEqual(rerun.failed, ["Sql/crashes/(agreement)"])

    def test_a_value_that_cannot_reach_the_comparison_fails_its_test(self):
        misuses = self.finish(1, "Misuses", "--forks=1")
        self.assertIn("a forked child cannot give a value", misuses.text("Misuses/forks/1"))
        self.assertIn("a death test cannot give a value", misuses.text("Misuses/dies/1"))
        self.assertIn("8 MiB in all", misuses.text("Misuses/gives_too_much/1"))
        self.assertEqual(len(misuses.results["Misuses/gives_too_much/1"]["agreed_values"]), 8)

    def test_ctest_entries_hold_all_arguments(self):
        script = self.root / "entries.cmake"
        entries = {}
        for granularity in ["argument", "test"]:
            succeed(self.program, f"--list-for-ctest={granularity}={script}", "Sql/sorts", "Sql/rounds")
            entries[granularity] = re.findall(r"_argosy_name_entry\(\[=+\[(.*)\]=+\]\)", script.read_text())
        self.assertEqual(entries, {"argument": ["Sql"], "test": ["Sql/sorts", "Sql/rounds[half]", "Sql/rounds[low]"]})

    def test_a_pointer_and_a_type_without_a_printer_do_not_compile(self):
        source = self.write("refused", {"t.cpp": """
            #include <argosy/argosy.hpp>
            struct Opaque {};
            void check(const int* number) { CHECK_AGREES("a", number); CHECK_AGREES("b", Opaque()); }"""}) / "t.cpp"
        output = run(*COMPILER, f"-I{self.prefix}/include", "-fsyntax-only", source).stdout
        errors = [line for line in output.splitlines() if "error:" in line]
        self.assertEqual(len(errors), 2, output)
        self.assertIn("an address differs from run to run", errors[0])
        self.assertIn("give this type an operator<<", errors[1])


if __name__ == "__main__":
    unittest.main()
