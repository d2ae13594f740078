"""Compares Argosy with other test frameworks. docs/performance.md describes the method."""

import argparse
import re
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from compiling import BENCH, IDIOMS, compile_command, many_tests
from growth import growth_rows
from measure import Command, Ratio, in_turns, time_text


class Benchmarks:
    def __init__(self, build: Path, scratch: Path, tiny: bool) -> None:
        self.build = build
        self.scratch = scratch
        self.tiny = tiny
        self.compiler = re.findall(r"^CMAKE_CXX_COMPILER:\w+=(.*)", (build / "CMakeCache.txt").read_text(), re.M)[0]

    def size(self, full: int, tiny: int) -> int:
        return tiny if self.tiny else full

    def program(self, framework: str, name: str = "work") -> Path:
        return self.build / f"bench/bench_{framework}_{name}"

    def measure(self, title: str, commands: Mapping[str, Command], rounds: int) -> dict[str, list[float]]:
        """Prints the time of each command, and the ratio of the first command's time to it."""
        print(f"\n{title}", flush=True)
        times = in_turns(commands, self.size(rounds, 1))
        first = next(iter(times))
        for name, own in times.items():
            print(f"  {name:44}{time_text(own):>10}" + (f"   {first} takes {Ratio.of(times[first], own)}" if name != first else ""))
        return times

    def goal(self, what: str, ratio: Ratio, at_most: float | None = None, at_least: float | None = None) -> None:
        holds = ratio.median <= at_most if at_most is not None else ratio.median >= (at_least or 0)
        verdict = "not judged at this size" if self.tiny else "holds" if holds else "MISSED"
        print(f"  {what}: {ratio}; the goal is {f'at most {at_most}' if at_most is not None else f'at least {at_least}'}: {verdict}", flush=True)

    def set_ups(self) -> None:
        size = self.size(10, 0)
        (self.scratch / "CTestTestfile.cmake").write_text("".join(
            f'add_test(T{test}/{value} [[{self.program("googletest")}]] --gtest_filter=All/SetUps.T{test}/{value})\n'
            for test in range(10) for value in range(8)))
        words: dict[str, list[str | Path]] = {
            "argosy": [self.program("argosy"), "SetUps"],
            "eight bare threads": [self.build / "bench/bench_bare_threads"],
            "googletest, a fixture for each test": [self.program("googletest"), "--gtest_filter=All/SetUps.*"],
            "googletest, the same under ctest -j8": ["ctest", "--test-dir", self.scratch, "-j8"],
            "googletest, cached by hand": [self.program("googletest"), "--gtest_filter=All/CachedSetUps.*"],
            "doctest, cached by hand": [self.program("doctest"), "-tc=set-ups"],
            "catch2, cached by hand": [self.program("catch2"), "set-ups"],
            "criterion, 8 jobs": [self.program("criterion"), "--filter=set_ups/*", "--jobs=8"],
        }
        commands = {name: Command(line, "set-ups", size, None if name in ("argosy", "eight bare threads") else 1) for name, line in words.items()}
        times = self.measure("8 arguments, each a 200 ms set-up and ten 10 ms tests", commands, 9)
        self.goal("against the ideal 0.30 s", Ratio([time / 0.3 for time in times["argosy"]]), at_most=1.05)

    def busy(self) -> None:
        size = self.size(50_000_000, 100)
        times = self.measure("CPU-bound arguments", {"argosy": Command([self.program("argosy"), "Busy"], "busy", size),
                                                     "with --jobs 1": Command([self.program("argosy"), "Busy", "--jobs=1"], "busy", size)}, 7)
        self.goal("speed-up", Ratio.of(times["with --jobs 1"], times["argosy"]), at_least=1.9)

    def many(self) -> None:
        size = self.size(100_000, 10)
        commands = {"argosy": Command([self.program("argosy"), "Many", "--quiet"], "many", size),
                    "googletest": Command([self.program("googletest"), "--gtest_filter=All/Many.*", "--gtest_brief=1"], "many", size),
                    "catch2": Command([self.program("catch2"), "many"], "many", size, 1)}
        times = self.measure("100,000 arguments x 10 trivial tests", commands, 7)
        self.goal("time against googletest", Ratio.of(times["argosy"], times["googletest"]), at_most=0.25)
        ours, theirs = commands["argosy"].megabytes(), commands["googletest"].megabytes()
        self.goal(f"peak memory, {ours:.0f} MB against {theirs:.0f} MB", Ratio([ours / theirs]), at_most=0.1)

    def checks(self) -> None:
        size = self.size(100_000_000, 100)
        filters = {"argosy": "checks", "googletest": "--gtest_filter=Checks.*", "doctest": "-tc=checks", "catch2": "checks", "criterion": "--filter=checks/*"}
        commands = {name: Command([self.program(name), word], "checks", size, None if name in ("argosy", "googletest") else 1) for name, word in filters.items()}
        times = self.measure("100 million passing checks", commands, 7)
        self.goal("against googletest", Ratio.of(times["argosy"], times["googletest"]), at_most=0.5)

    def threads(self) -> None:
        size = self.size(1_000_000_000, 100)
        times = self.measure("1,000 million passing checks", {"on two threads": Command([self.program("argosy"), "checks on two threads"], "checks", size),
                                                              "on one": Command([self.program("argosy"), "checks"], "checks", size),
                                                              "in two processes, which share nothing": Command(["sh", "-c", '"$0" checks & "$0" checks; wait', self.program("argosy")], "checks", size // 2)}, 7)
        self.goal("speed-up", Ratio.of(times["on one"], times["on two threads"]), at_least=1.8)

    def compile_many(self) -> None:
        sources = {name: many_tests(name, self.size(200, 1), self.scratch) for name in IDIOMS}
        for level in ["-O0"] if self.tiny else ["-O0", "-O2"]:
            commands = {name: compile_command(self.compiler, source, level, most_rounds=None if name in ("argosy", "doctest") else 1) for name, source in sources.items()}
            times = self.measure(f"compile 200 tests with 1,000 checks, {level}", commands, 9 if level == "-O0" else 3)
            self.goal("against doctest", Ratio.of(times["argosy"], times["doctest"]), at_most=0.5)

    def compile_one(self) -> None:
        for title, flags in [("with <string> and <vector>", ["-include", "string", "-include", "vector"]), ("with nothing else", [])]:
            commands = {name: compile_command(self.compiler, BENCH / name / "one.cpp", *flags, most_rounds=None if name in ("argosy", "doctest") else 1) for name in IDIOMS}
            times = self.measure(f"compile one test, {title}", commands, 11)
            if flags:
                self.goal("against doctest", Ratio.of(times["argosy"], times["doctest"]), at_most=1.25)

    def start(self) -> None:
        times = self.measure("start, run one test, exit", {name: Command([self.program(name, "one")]) for name in IDIOMS}, 300)
        self.goal("against googletest", Ratio.of(times["argosy"], times["googletest"]), at_most=1.2)

    def workers(self) -> None:
        count = self.size(200, 2)
        one = self.program("argosy", "one")
        loop = ["sh", "-c", f'for _ in $(seq {count}); do "$@"; done', "sh", one]
        times = self.measure(f"{count} processes, one after another", {
            "a class in a new worker": Command([one, "--forks=1", "--no-reuse-forks", f"--repeat={count}"]),
            "a bare start that runs the class": Command(loop),
            "a bare start with --list": Command([*loop, "--list"]),
            "criterion, a process for each test": Command([self.program("criterion"), "--filter=processes/*", "--jobs=1"], "processes", count, 3)}, 21)
        self.goal("against a bare start with --list", Ratio.of(times["a class in a new worker"], times["a bare start with --list"]), at_most=1.5)

    def growth(self) -> None:
        print("\nten times the size, in CPU time")
        for row in growth_rows(self.scratch):
            small, large = (Command([self.build / "bench/bench_growth", *row.flags], row.workload, self.size(row.size, 2) * factor, exit_code=row.exit_code)
                            for factor in (1, 10))
            times = in_turns({"small": small, "large": large}, self.size(3, 1), cpu=True)
            print(f"  {row.title:46}{small.size:>8,}: {time_text(times['small']):>8} {small.megabytes():4.0f} MB {large.size:>11,}: "
                  f"{time_text(times['large']):>8} {large.megabytes():4.0f} MB   {Ratio.of(times['large'], times['small'])}", flush=True)
        passes = [Command([self.program("argosy"), "Many", "--quiet", f"--repeat={self.size(count, 1)}"], "many", 100) for count in (100, 1000)]
        print(f"  memory after 100,000 and 1,000,000 finished tests: {passes[0].megabytes():.1f} and {passes[1].megabytes():.1f} MB")

    def schedules(self) -> None:
        flagship = self.build / "examples/key_value"
        self.measure("the flagship example", {"concurrently": Command([flagship]), "with --jobs 1": Command([flagship, "--jobs=1"]),
                                              "its slowest argument alone": Command([flagship, "*/*/postgres"])}, 5)
        size = self.size(100, 0)
        uneven: list[str | Path] = [self.program("argosy"), "Uneven"]
        Command([*uneven, f"--report=json={self.scratch}/durations"], "uneven", size).run()
        times = self.measure("eight arguments of 100 ms and a last of 400 ms, three concurrently", {
            "with --durations-from": Command([*uneven, f"--durations-from={self.scratch}/durations"], "uneven", size),
            "in their order": Command(uneven, "uneven", size)}, 3)
        for name, own in times.items():
            print(f"  {name}, against the best possible 0.40 s: {Ratio([time / 0.4 for time in own])}")


ROWS: dict[str, Callable[[Benchmarks], None]] = {row.__name__.replace("_", "-"): row for row in [
    Benchmarks.set_ups, Benchmarks.busy, Benchmarks.many, Benchmarks.checks, Benchmarks.threads, Benchmarks.compile_many,
    Benchmarks.compile_one, Benchmarks.start, Benchmarks.workers, Benchmarks.growth, Benchmarks.schedules]}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"one of {', '.join(ROWS)}; all by default")
    parser.add_argument("--tiny", action="store_true", help="only check that everything runs")
    options = parser.parse_intermixed_args()
    if unknown := set(options.rows) - ROWS.keys():
        parser.error(f"there is no row {', '.join(sorted(unknown))}; the rows are {', '.join(ROWS)}")
    with tempfile.TemporaryDirectory(prefix="argosy-") as scratch:
        benchmarks = Benchmarks(options.build.resolve(), Path(scratch), options.tiny)
        for name in options.rows or ROWS:
            ROWS[name](benchmarks)


if __name__ == "__main__":
    main()
