"""Times commands in turns, so that a change in the machine's speed affects all of them alike."""

import os
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Times:
    """The seconds that one run took. The CPU time is user plus system time, and includes the workers."""

    wall: float
    cpu: float


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    workload: str = ""
    size: int = 0
    # Limits the rounds of a command that is too slow to repeat often.
    most_rounds: int | None = None
    exit_code: int = 0

    def run(self, before: Sequence[str] = ()) -> Times:
        """Runs the command once, and raises an error if it ends with another exit code than expected."""
        words = [*before, *map(str, self.words)]
        variables = {**os.environ, "WORK": self.workload, "SIZE": str(self.size)}
        silence = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
        start = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawnp(words[0], words, variables, file_actions=silence), 0)
        elapsed = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) != self.exit_code:
            # The command runs once more to show its output.
            subprocess.run(words, env=variables, check=False)
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), words)
        return Times(elapsed, usage.ru_utime + usage.ru_stime)

    def megabytes(self) -> float:
        """Returns the peak memory. It is measured through time(1), because a direct child inherits the peak of this process."""
        with tempfile.NamedTemporaryFile("r") as answer:
            self.run(before=["time", "--quiet", "-f", "%M", "-o", answer.name])
            return int(answer.read()) / 1024


def in_turns(commands: Mapping[str, Command], rounds: int, cpu: bool = False) -> dict[str, list[float]]:
    """Returns the wall time, or the CPU time, of each command in each round."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    # In a fixed order, one command would always pay for what its predecessor leaves the machine to clean up.
    order = random.Random(0)
    for number in range(rounds):
        for name, command in order.sample(list(commands.items()), len(commands)):
            if number < (command.most_rounds or rounds):
                taken = command.run()
                times[name].append(taken.cpu if cpu else taken.wall)
    return times


def time_text(times: Sequence[float]) -> str:
    median = statistics.median(times)
    return f"{median:.2f} s" if median >= 1 else f"{median * 1000:.3g} ms"


@dataclass(frozen=True)
class Ratio:
    """The ratio of two measurements, with one value for each round."""

    values: Sequence[float]

    @staticmethod
    def of(numerators: Sequence[float], denominators: Sequence[float]) -> "Ratio":
        return Ratio([above / below for above, below in zip(numerators, denominators)])

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def __str__(self) -> str:
        """Shows the median with the lowest and the highest value, or with the quartiles if there are ten rounds or more."""
        ordered = sorted(self.values)
        margin = len(ordered) // 4 if len(ordered) >= 10 else 0
        spread = f" ({ordered[margin]:.3g} to {ordered[-1 - margin]:.3g})" if len(ordered) > 1 else ""
        return f"{self.median:.3g} x{spread}"
