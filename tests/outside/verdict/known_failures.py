"""The rules of known failures and of the expectations file."""

from verdict import expectations as expect
from verdict.oracle import certain_failures_of, failures_of, has_run_to_its_end

# For each kind of failure in the JSON report that can be expected, its keyword.
KEYWORDS = {"check": "fail", "exception": "fail", "crash": "crash", "timeout": "timeout"}


def faults_of(run, result):
    """All that may have made this test fail."""
    return [fault for fault in run.journal.faults
            if not expect.may_be_expected_death(run, fault)
            and result.id in expect.owners(run, fault) | expect.ids_of_waiters(run, fault)]


def only_listed_failures_are_known(run):
    for result in run.reports.tests:
        expectation = run.suite.expectation(result.test)
        if result.status in ("passed", "flaky") and not expectation.allows("pass"):
            yield f"{result.id} is {result.status}, although it is listed as {expectation.keywords}"
        if not result.known:
            continue
        if result.status != "skipped" or result.blocked_by or not result.failures or result.known != expectation.why:
            yield f"{result.id} is {result.status} with {len(result.failures)} failures and is known for {result.known}"
        if not any(fault.host.scope == result.test and expect.may_be_known(run, fault) for fault in failures_of(run)):
            yield f"{result.id} is a known failure, although its body did not fail as {expectation.keywords}"
    for fault in certain_failures_of(run):
        shown = expect.results_showing(run, fault)
        # If a test gets retries, a later attempt can take the place of any failure of its own.
        is_retried = shown and shown[0].attempts > fault.host.attempt and expect.may_be_retried(run, fault)
        if shown and all(result.known for result in shown) and not expect.may_be_known(run, fault) and not is_retried:
            yield f"{shown[0].id} is a known failure, although nothing expects {fault}"


def a_listed_failure_is_known(run):
    if run.journal.faults_of_kind("interrupt"):
        return
    for result in run.reports.failed:
        if not result.test or run.suite.expectation(result.test).keywords == "pass":
            continue
        faults = faults_of(run, result)
        if expect.is_unexpected_pass(run, result):
            if not has_run_to_its_end(run, result.test):
                yield f"{result.id} is said to have passed, but never ran to its end"
        elif faults and all(expect.is_certainly_known(run, fault) for fault in faults):
            yield f"{result.id} failed, although it is listed for {faults[0]}"


def the_updated_file_expects_what_happened(runs, updated):
    """`updated` is the suite with the file that --write-expectations has written from the merge of the runs."""
    results = {result.test: (run, result) for run in runs for result in run.reports.tests}
    for test in updated.tests():
        before, after = runs[0].suite.expectation(test), updated.expectation(test)
        run, result = results.get(test, (None, None))
        faults = faults_of(run, result) if result and result.failures else []
        if not result or result.status == "skipped":
            is_right = result and result.known or after.keywords == before.keywords
        elif result.status == "passed" or expect.is_unexpected_pass(run, result):
            is_right = after.allows("pass") or after.place == ".known_failure"
        elif faults and all(expect.is_certainly_expectable(run, fault) for fault in faults) and not run.journal.faults_of_kind("interrupt"):
            is_right = all(after.allows(KEYWORDS[failure["kind"]]) for failure in result.failures if failure["kind"] in KEYWORDS)
        else:
            may_change = any(expect.may_be_expectable(run, fault) for fault in faults)
            is_right = may_change or after.keywords == before.keywords
        if not is_right:
            yield f"{test} was {result.status if result else 'not run'}, and its line went from {before.keywords} to {after.keywords}"


RULES_OF_ONE_RUN = [only_listed_failures_are_known, a_listed_failure_is_known]
