"""The rules of CHECK_AGREES, checked against the values that the steps have noted in the journal."""

from collections import Counter, defaultdict
from itertools import permutations, product

from verdict.oracle import lost_a_process
from verdict.suite import Scope


def possible_values(run, result):
    """The sequences that the test's last attempt may have given. There are several if other processes repeated the test."""
    attempts = defaultdict(list)
    for step in run.journal.steps:
        if step.scope == result.test and step.attempt == result.attempts and step.name != "lock_provider":
            attempts[step.process].append(step)
    sequences = {tuple(value for step in steps for value in step.values) for steps in attempts.values()
                 if result.status == "failed" or any(step.name == "test" for step in steps)}
    if result.status == "failed" and lost_a_process(run):
        # The values may have ended with the process.
        sequences = {sequence[:length] for sequence in sequences for length in range(len(sequence) + 1)}
    return sequences or {()}


def contributions(runs):
    """For each test, a list with the (result, sequence) that are possible for each argument that counts."""
    found = defaultdict(list)
    for run in runs:
        for result in run.reports.tests:
            test = result.test
            if result.status != "skipped" and run.suite.inherited(test, "reference") and not run.suite.has(test, "should_fail"):
                found[Scope(test.class_name, None, test.test)].append([(result, values) for values in possible_values(run, result)])
    return found


def differ(arguments):
    """A passing argument has given all its values, so those of every other argument must be their start."""
    for (result, mine), (_, theirs) in permutations(arguments, 2):
        for name in {name for name, _ in theirs}:
            own, other = ([value for key, value in values if key == name] for values in (mine, theirs))
            if any(map(str.__ne__, own, other)) or result.status != "failed" and len(other) > len(own):
                return True
    return False


def differences_are_reported(judge, runs):
    """`judge` is the one run in `runs`, or their merge."""
    reported = Counter(result.scope for result in judge.reports.differences)
    found = contributions(runs)
    for test in sorted({*reported, *found}):
        possible_counts = {int(differ(arguments)) for arguments in product(*found[test])}
        if reported[test] not in possible_counts:
            values = {choices[0][0].id: [values for _, values in choices] for choices in found[test]}
            yield f"{test.result_id()} has {reported[test]} differences for the values {values}"


def only_a_whole_run_compares(run):
    if not any(word.startswith("--shard=") for word in run.words):
        yield from differences_are_reported(run, [run])
    elif run.reports.differences:
        yield f"a shard reports {run.reports.differences[0].id}"


def a_rerun_compares_what_it_repairs(rerun, earlier_runs):
    rerun_tests = [result.test for result in rerun.reports.tests]
    repaired = [result.test for run in earlier_runs for result in run.reports.tests if result.needs_rerun()]
    for test, arguments in contributions(earlier_runs).items():
        witnesses = [choices[0][0].test for choices in arguments
                     if all(result.status != "failed" and values for result, values in choices)]
        passed = [choices[0][0].test for choices in arguments if choices[0][0].status != "failed"]
        is_compared = any(other.contains(argument) for other in rerun_tests for argument in passed)
        if witnesses and any(map(test.contains, repaired)) and not is_compared:
            yield f"{test.result_id()} is rerun without any argument that passed, although {witnesses[0]} gave values"


RULES_OF_ONE_RUN = [only_a_whole_run_compares]
