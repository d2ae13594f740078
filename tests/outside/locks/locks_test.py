"""Locks in a real test program, on threads and across workers."""

import unittest
from collections import Counter

from support.runs import MODES, Subject


class Locks(Subject):
    source = "locks/locks_subject.cpp"

    def test_a_lock_on_a_class_protects_the_tests_of_the_class(self):
        for mode, words in MODES.items():
            with self.subTest(mode):
                flag = [] if mode == "threads" else ["--test-parallelism=2"]
                notes = self.finish(0, "--tag=protected", *words, *flag).notes()
                self.assertEqual((notes.count("+writer"), notes.count("+reader")), (5, 5))
                inside = Counter()
                for text in notes:
                    inside[text[1:]] += 1 if text[0] == "+" else -1
                    self.assertTrue(inside["writer"] == 0 or inside.total() == 1, notes)

    def test_the_warning_about_a_shared_object_appears_once_however_many_workers_run(self):
        run = self.finish(0, "SharesItsObject", "--test-parallelism=2", *MODES["a worker for each argument"])
        self.assertEqual(run.warnings.count("on one object that has data members, in SharesItsObject."), 1)


if __name__ == "__main__":
    unittest.main()
