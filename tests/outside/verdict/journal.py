"""Reads the journal that steps.hpp writes: what really happened in a run, whatever the reports say.

All processes append to one file, so the number of a line gives the order of events. No clock is used.
"""

import math
from dataclasses import dataclass, field

from verdict.suite import CRASHES, Scope

NEVER = math.inf


@dataclass(eq=False)
class Process:
    pid: int
    parent_pid: int
    steps: list = field(default_factory=list)
    forgiven: set = field(default_factory=set)  # The (step, Scope) that the interceptor forgave here.
    crashed_at: float = NEVER  # The line before the crash or the expected death.


@dataclass(eq=False)
class Step:
    process: Process
    thread: int
    name: str
    place: str
    attempt: int
    maker: "Step"  # For a shared fixture's make and destructor: the step that had the fixture made.
    began_at: int
    ended_at: float = NEVER
    last_seen_at: int = 0  # The step was still running at this line, even if it never ended.
    deferred_at: float = NEVER
    asked_for: set = field(default_factory=set)  # The keys of shared fixtures.
    leased_at: dict = field(default_factory=dict)
    faults: list = field(default_factory=list)
    members: dict = field(default_factory=dict)  # For each pool, the member that the step saw, or None.
    values: list = field(default_factory=list)  # The (name, value) that it gave to CHECK_AGREES.

    def __post_init__(self):
        # The level is the nested class whose BEFORE_EACH or AFTER_EACH this is. It is empty for all other steps.
        self.level, _, self.name = self.name.rpartition(".")
        if self.name == "make":
            self.scope = self.maker.scope
        else:
            self.scope = Scope() if self.name in ("destructor", "reporter") else Scope.parse(self.place)
        # Argosy runs deferred calls as part of their scope's teardown.
        self.phase = self.name if self.name != "deferred" else "after_each" if self.scope.test else "after_all"
        if self.name == "make":
            self.phase = self.maker.phase

    def __str__(self):
        return f"{self.level and self.level + '.'}{self.name} of {self.place} (journal line {self.began_at})"


@dataclass(eq=False)
class Fault:
    token: str
    what: str
    thread: str
    origin: Step  # The step that the fault's thread was started or bound in.
    host: Step  # The step that waited for the fault's thread. It differs from the origin only for a late thread.
    began_at: int
    done_at: float = NEVER

    def __str__(self):
        return f"{self.what} ({self.token}) on the {self.thread} thread of {self.origin}"


class Journal:
    def __init__(self, text):
        self.processes = {}
        self.steps = []
        self.faults = []
        self.rows = set()  # Pairs of a test and the row that it got.
        self.was_told_to_stop_early = False
        self._steps = {}
        for number, line in enumerate(text.splitlines(), 1):
            pid, event, *words = line.split()
            getattr(self, f"_on_{event}")(int(pid), number, *words)
        self.runner = next(iter(self.processes.values()))

    def faults_of_kind(self, *kinds):
        return [fault for fault in self.faults if fault.what in kinds]

    def _seen(self, pid, line, number):
        step = self._steps[pid, number]
        step.last_seen_at = line
        return step

    def _on_process(self, pid, _line, parent_pid):
        self.processes[pid] = Process(pid, int(parent_pid))

    def _on_begin(self, pid, line, number, thread, name, place, attempt, maker):
        process = self.processes[pid]
        step = Step(process, int(thread), name, place, int(attempt), self._steps.get((pid, maker)), line, last_seen_at=line)
        self._steps[pid, number] = step
        self.steps.append(step)
        process.steps.append(step)

    def _on_end(self, pid, line, number):
        self._seen(pid, line, number).ended_at = line

    def _on_fault(self, pid, line, token, what, thread, origin, host):
        fault = Fault(token, what, thread, self._steps[pid, origin], self._seen(pid, line, host), line)
        self.faults.append(fault)
        fault.origin.faults.append(fault)
        if what in CRASHES or what == "die":
            self.processes[pid].crashed_at = line

    def _on_done(self, _pid, line, token):
        fault = next(fault for fault in self.faults if fault.token == token)
        fault.done_at = fault.host.last_seen_at = line

    def _on_asks(self, pid, line, number, key):
        self._seen(pid, line, number).asked_for.add(key)

    def _on_leased(self, pid, line, number, key):
        self._seen(pid, line, number).leased_at[key] = line

    def _on_defers(self, pid, line, number):
        self._seen(pid, line, number).deferred_at = line

    def _on_sees(self, pid, line, number, pool, member=None):
        self._seen(pid, line, number).members[pool] = member

    def _on_gives(self, pid, line, number, name, value):
        self._seen(pid, line, number).values.append((name, value))

    def _on_has_row(self, _pid, _line, test, row):
        self.rows.add((Scope.parse(test), row))

    def _on_forgives(self, pid, _line, step, scope):
        self.processes[pid].forgiven.add((step, Scope.parse(scope)))

    def _on_already_told_to_stop(self, _pid, _line):
        self.was_told_to_stop_early = True
