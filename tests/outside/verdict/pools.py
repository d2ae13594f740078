"""The rules of pools, checked against the members that the steps have noted in the journal."""

from itertools import combinations
from typing import NamedTuple

from verdict import expectations as expect
from verdict.journal import Step
from verdict.suite import Scope


class Hold(NamedTuple):
    """A time during which a step's scope certainly had a member."""

    step: Step
    member: str
    takers: list  # The scopes around the step that ask for a member, outermost first. The first one holds it.
    until: int


def asks_for_a_member(suite, scope, pool):
    if ("one_of", pool) in suite.provided_locks.get(scope, []):
        return True
    if scope.test and pool in suite.values(Scope(scope.class_name), "one_of_per_test"):
        return True
    is_argument = scope == Scope(scope.class_name, scope.argument or "")
    return pool in suite.values(scope, "one_of_per_argument" if is_argument else "one_of")


def takers_around(suite, scope, pool):
    return [level for level in scope.levels() if asks_for_a_member(suite, level, pool)] if scope.class_name else []


def home_of(run, step):
    """The process that took the step's members: its own, or the one that started it for a death test."""
    process, runner = step.process, run.journal.runner
    if not expect.has_workers(run, step.scope.class_name):
        return runner
    return process if process.parent_pid == runner.pid else run.journal.processes.get(process.parent_pid, process)


def end_of_hold(step):
    """After a set-up, the member stays held at least until the last step of that scope."""
    end = step.last_seen_at
    for later in step.process.steps if step.name in ("prepare", "before_all", "before_each") else []:
        if later.began_at > step.began_at and step.scope.contains(later.scope):
            if (later.name, later.scope) == (step.name, step.scope) and not step.scope.test:
                break
            end = max(end, later.last_seen_at)
    return end


def holds_of(run, pool):
    for step in run.journal.steps:
        if step.members.get(pool) and (takers := takers_around(run.suite, step.scope, pool)):
            yield Hold(step, step.members[pool], takers, end_of_hold(step))


def a_step_sees_a_member_if_a_scope_around_it_has_one(run):
    suite = run.suite
    for step in run.journal.steps:
        for pool, member in step.members.items():
            is_held = bool(takers_around(suite, step.scope, pool))
            if is_held and member not in suite.pools[pool]:
                yield f"{step} sees {member} as its member of {pool}"
            # A death test also takes the members that its prerequisites need, and its whole process has them.
            if member and not is_held and home_of(run, step) is step.process:
                yield f"{step} sees {member}, although no scope around it has asked for a member of {pool}"


def no_member_is_held_twice(run):
    def is_same(scope, first, second):
        """Whether both steps run in one and the same opening of the scope."""
        return first.process is second.process if scope.test else home_of(run, first) is home_of(run, second)

    def is_lent(holder, hold):
        """Whether the hold is a prerequisite's, in the process of a death test inside the holder."""
        return home_of(run, hold.step) is not hold.step.process and any(
            holder.contains(test) for test in expect.death_tests_served(run, hold.step.process))

    for pool in run.suite.pools:
        for first, second in combinations(holds_of(run, pool), 2):
            if second.step.began_at > first.until:
                continue
            shared = [scope for scope in first.takers if scope in second.takers and is_same(scope, first.step, second.step)]
            if first.takers[0] in shared and first.member != second.member:
                yield f"{first.takers[0]} has {first.member} in {first.step}, but {second.member} in {second.step}"
            # Scopes inside one holder take turns on its member, unless one of them contains the other.
            are_apart = len(shared) < min(len(first.takers), len(second.takers))
            if first.member == second.member and are_apart:
                if not is_lent(first.takers[-1], second) and not is_lent(second.takers[-1], first):
                    yield f"{first.member} is held for {first.step} and also for {second.step}"


RULES_OF_ONE_RUN = [a_step_sees_a_member_if_a_scope_around_it_has_one, no_member_is_held_twice]
