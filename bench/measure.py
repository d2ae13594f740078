"""Times commands in turns, so that a change in the machine's speed falls on all of them."""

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
class Command:
    words: Sequence[str | Path]
    workload: str = ""
    size: int = 0
    # For a peer that is too slow to repeat.
    most_rounds: int | None = None

    def seconds(self, before: Sequence[str] = ()) -> float:
        """The wall time of one run, which must succeed."""
        words = [*before, *map(str, self.words)]
        variables = {**os.environ, "WORK": self.workload, "SIZE": str(self.size)}
        silence = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
        start = time.perf_counter()
        _, status = os.waitpid(os.posix_spawnp(words[0], words, variables, file_actions=silence), 0)
        elapsed = time.perf_counter() - start
        if status != 0:
            # Once more, for its output.
            subprocess.run(words, env=variables, check=False)
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), words)
        return elapsed

    def megabytes(self) -> float:
        """Its peak memory. A direct child would start from the peak of this process."""
        with tempfile.NamedTemporaryFile("r") as answer:
            self.seconds(before=["time", "-f", "%M", "-o", answer.name])
            return int(answer.read()) / 1024


def in_turns(commands: Mapping[str, Command], rounds: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {name: [] for name in commands}
    # In a fixed order, one command would always pay for what its predecessor leaves the machine to clean up.
    order = random.Random(0)
    for number in range(rounds):
        for name, command in order.sample(list(commands.items()), len(commands)):
            if number < (command.most_rounds or rounds):
                times[name].append(command.seconds())
    return times


def time_text(times: Sequence[float]) -> str:
    median = statistics.median(times)
    return f"{median:.2f} s" if median >= 1 else f"{median * 1000:.3g} ms"


@dataclass(frozen=True)
class Ratio:
    """One value for each round."""

    values: Sequence[float]

    @staticmethod
    def of(numerators: Sequence[float], denominators: Sequence[float]) -> "Ratio":
        return Ratio([above / below for above, below in zip(numerators, denominators)])

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def __str__(self) -> str:
        """With the lowest and the highest, or from ten rounds on the quartiles."""
        ordered = sorted(self.values)
        margin = len(ordered) // 4 if len(ordered) >= 10 else 0
        spread = f" ({ordered[margin]:.3g} to {ordered[-1 - margin]:.3g})" if len(ordered) > 1 else ""
        return f"{self.median:.3g} x{spread}"
