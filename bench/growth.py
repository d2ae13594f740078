"""The workloads that are measured at one size and at ten times that size. argosy/growth.cpp implements them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

REPORTS = ["console", "junit", "json", "tap", "github", "trace", "html"]


@dataclass(frozen=True)
class GrowthRow:
    title: str
    workload: str
    # The smaller of the two sizes.
    size: int
    flags: Sequence[str]
    exit_code: int = 0


def growth_rows(scratch: Path) -> list[GrowthRow]:
    # The classes with this tag run only in the rows that name them.
    plain = ["--quiet", "--tag=!special"]
    threads = [*plain, "--jobs=4"]
    workers = [*plain, "--forks=2"]
    provider = ["ProvidesLocks", "--quiet", "--forks=2"]
    return [
        GrowthRow("arguments", "arguments", 100_000, plain),
        GrowthRow("listing arguments", "arguments", 100_000, ["--list-arguments", "--tag=!special"]),
        GrowthRow("selecting one argument", "arguments", 100_000, ["Grows/t/1"]),
        GrowthRow("tests", "tests", 10_000, plain),
        GrowthRow("rows", "rows", 10_000, ["HasRows", "--quiet"]),
        GrowthRow("--forks: rows", "rows", 1_000, ["HasRows", "--quiet", "--forks=1"]),
        GrowthRow("classes", "classes", 10_000, plain),
        GrowthRow("classes on one lock", "one-lock", 5_000, threads),
        GrowthRow("classes with a lock each", "locks", 5_000, threads),
        GrowthRow("patterns", "patterns", 10_000, ["--quiet"]),
        GrowthRow("failing deferred checks", "deferred", 20_000, ["defers", "--quiet"], exit_code=1),
        GrowthRow("--forks: classes on one lock", "one-lock", 1_000, workers),
        GrowthRow("--forks: classes with a lock each", "locks", 1_000, workers),
        GrowthRow("--forks: the same, and one limit", "locks-and-limit", 1_000, workers),
        GrowthRow("--forks: isolated classes", "isolated", 1_000, workers),
        GrowthRow("--forks: arguments on one declared lock", "declared-lock", 1_000, ["DeclaresOneLock", "--quiet", "--forks=2"]),
        GrowthRow("--forks: arguments on one provided lock", "provided-lock", 1_000, provider),
        GrowthRow("--forks: arguments with a provided lock each", "provided-locks", 1_000, provider),
        GrowthRow("--forks: the same, a limit and a test lock", "provided-locks-and-limit", 1_000, provider),
        GrowthRow("--forks: ten crashes among the arguments", "ten-crashes", 1_000, ["Crashes", "--quiet", "--forks=1"], exit_code=1),
        GrowthRow("--forks: a crash in every 100th argument", "crashes", 1_000, ["Crashes", "--quiet", "--forks=1"], exit_code=1),
        GrowthRow("--no-reuse-forks: classes", "classes", 100, [*workers, "--no-reuse-forks"]),
        GrowthRow("--no-reuse-forks: arguments", "arguments", 100, [*workers, "--no-reuse-forks", "--fork-per=argument"]),
        *(GrowthRow(f"the {kind} report", "arguments", 10_000, [*plain, f"--report={kind}={scratch}/report"]) for kind in REPORTS),
    ]
