"""Pools, and the warning about unread keys, in a real test program: on threads, across workers and in death tests."""

import unittest

from support.runs import MODES, Subject

CONCURRENT = {
    "threads": ["--jobs=6"],
    "workers": ["--forks=4"],
    "a worker for each argument": ["--forks=4", "--fork-per=argument"],
}


class Pools(Subject):
    source = "matrix/pools_subject.cpp"

    def uses(self, run):
        """Checks that no member had two users concurrently, and returns the member and the id of each use."""
        users, uses = {}, []
        for text in (text for text in run.notes() if text[0] in "+-"):
            member, user = text[1:].split(" ", 1)
            if text[0] == "-":
                self.assertEqual(users.pop(member), user)
                continue
            self.assertFalse(member in users or "all" in users or (member == "all" and users), f"{text} while {users}")
            users[member] = user
            uses.append((member, user))
        return uses

    def test_no_member_has_two_users_and_a_lock_on_the_pool_excludes_them_all(self):
        for mode, words in {"serial": MODES["serial"], **CONCURRENT}.items():
            for members in ["0", "0,1,2"]:
                with self.subTest(mode, members=members):
                    uses = self.uses(self.finish(0, "--tag=mixed", f"--pool=gpu={members}", *words))
                    self.assertEqual(len(uses), 21)
                    self.assertLessEqual({member for member, _ in uses}, {"all", *members.split(",")})

    def test_a_class_with_its_own_process_shares_the_pool_with_other_classes(self):
        for mode, words in CONCURRENT.items():
            with self.subTest(mode):
                uses = self.uses(self.finish(0, "--tag=meeting", "--run-disabled", "--pool=gpu=a,b,c", *words))
                self.assertEqual(sorted(member for member, _ in uses), ["a", "b", "c"])

    def test_the_process_of_a_death_test_has_the_members_of_the_test(self):
        for mode, words in CONCURRENT.items():
            with self.subTest(mode):
                run = self.finish(0, "Deaths", "--pool=gpu=0,1", "--pool=port=80,81", *words)
                self.assertEqual({member for member, user in self.uses(run) if "/dies/" in user}, {"0", "1"})
                ports = [text for text in run.notes() if text.startswith("port of")]
                self.assertEqual((len(ports), len(set(ports))), (4, 2), ports)
                self.assertEqual({text[-2:] for text in ports}, {"80", "81"})

    def test_the_members_of_a_crashed_worker_come_back(self):
        for words in [["--forks=1"], ["--forks=2", "--fork-per=argument"]]:
            with self.subTest(words):
                run = self.finish(0, "Crashes", "--pool=gpu=0", "--pool=port=80", *words, CRASH="1")
                self.assertEqual(run.notes(), ["0 80"] * 4)

    def test_a_key_counts_as_read_whichever_process_reads_it(self):
        keys = ["-D", "db.url=x", "-D", "db.size=2", "-D", "db.sice=3", "--pool=gpu=0,1", "--pool=port=80,81"]
        for words in [[], ["--forks=2"]]:
            with self.subTest(words):
                warnings = [line for line in self.finish(0, *keys, *words).warnings.splitlines() if "has read" in line]
                self.assertEqual(warnings, ['-D sets "db.sice", but nothing has read that key; the nearest key that was read is "db.size"'])
        # A process that crashes may not have got as far as the key.
        self.assertNotIn("has read", self.finish(0, *keys, "--forks=2", CRASH="1").warnings)
        self.assertNotIn("has read", self.finish(1, *keys, CRASH="1").warnings)


if __name__ == "__main__":
    unittest.main()
