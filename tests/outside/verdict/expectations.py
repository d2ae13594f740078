"""Says what the manual promises about one fault in the journal: who owns it, and whether it may be forgiven.

Each answer holds under every interleaving of threads and processes. If the journal cannot tell two cases apart, the
answer allows both.
"""

from verdict.journal import NEVER
from verdict.suite import CRASHES, FATAL_SIGNALS, MESSAGES, RUN, TIME_OUTS, Scope


def has_workers(run, class_name):
    """Whether the class runs in a worker."""
    forks = [word for word in run.words if word.startswith("--forks=")]
    is_implied = not forks and run.suite.expects_to_lose_a_process()
    return is_implied or forks not in ([], ["--forks=0"]) or run.suite.has(Scope(class_name), "own_process")


def death_tests_served(run, process):
    """The death tests that this process may have been started for, judging by the steps that it ran."""
    def fits(step, test):
        if step.name == "lock_provider":
            return step.scope.class_name == test.class_name
        return step.scope.contains(test) or step.scope in run.suite.prerequisites(test)

    if process is run.journal.runner:
        return set()
    return {test for test in run.suite.tests()
            if run.suite.has(test, "should_die") and all(fits(step, test) for step in process.steps)}


def is_repeated(run, step):
    """Whether the step belongs to a test that another process had begun before, and that may be run again as a set-up.

    That happens to a prerequisite, and to any test whose hooks make up for the teardowns of an expected crash.
    """
    is_needed = run.suite.expects_to_lose_a_process() or any(step.scope in run.suite.prerequisites(test) for test in run.suite.tests())
    return is_needed and any(other.scope == step.scope and other.process is not step.process
                             and other.began_at < step.began_at for other in run.journal.steps)


def ids_of_step(run, step):
    """The ids under which a failure of the step itself may be reported."""
    ids = {step.scope.result_id(step.phase)}
    if step.scope.test and is_repeated(run, step):
        ids |= {group.result_id("before_all") for group in step.scope.groups()}
    if step.name == "lock_provider":
        # The provider is also asked about a death test's prerequisites, on behalf of the death test.
        ids |= {test.result_id() for test in run.suite.tests()
                if run.suite.has(test, "should_die") and step.scope in run.suite.prerequisites(test)}
    return ids


def ids_of_later_hooks(scope):
    steps = ["argument_supplier", "conclude", "destroy"] if scope.argument is None else ["after_all", "destroy"]
    return set() if scope.test else {scope.result_id(step) for step in steps}


def owners(run, fault):
    """The ids under which the reports may show the fault."""
    origin = fault.origin
    if origin.name in ("destructor", "reporter"):
        ids = {RUN}
    elif fault.thread == "unbound" or fault.what == "_exit":
        ids = ids_of_step(run, fault.host) | {RUN}
    elif fault.thread == "late":
        ids = ids_of_later_hooks(origin.scope) | {RUN}
        if origin.name == "make" and fault.host.scope == origin.scope:
            ids |= ids_of_step(run, fault.host)
    else:
        ids = ids_of_step(run, origin)
    return ids | {test.result_id() for test in death_tests_served(run, origin.process)}


def ids_of_waiters(run, fault):
    """The steps that may have waited for the shared fixture in which the fault happened, and so share its failure."""
    origin = fault.origin
    if origin.name != "make" and not (origin.name == "destructor" and fault.what in TIME_OUTS):
        return set()
    waiters = [step for step in origin.process.steps if origin.place in step.asked_for and step.thread != origin.thread]
    return set().union(*(ids_of_step(run, step) for step in waiters))


def is_failure(run, fault):
    """Whether the fault is a failure at all. Skips, interrupts and expected deaths are not."""
    if fault.what in TIME_OUTS and fault.origin.name == "destructor":
        return run.suite.has_time_limit(fault.origin.maker.scope)
    return fault.what in MESSAGES + CRASHES + TIME_OUTS


def is_in_a_death_test(run, fault):
    return fault.host.phase == "test" and run.suite.has(fault.host.scope, "should_die")


def is_missed_death(run, fault):
    """Whether a death test's body exited with code 0. That is the test's own failure, and is not called a crash."""
    return fault.what in ("exit", "_exit") and is_in_a_death_test(run, fault)


def may_be_expected_death(run, fault):
    return is_in_a_death_test(run, fault) and (fault.what == "die" or fault.what in FATAL_SIGNALS and fault.thread != "late")


def has_certainly_happened(run, fault):
    """Whether Argosy must have seen the fault before a crash ended the process, or a process that passes it on."""
    process = fault.host.process
    parent = process
    while parent := run.journal.processes.get(parent.parent_pid):
        if parent.crashed_at != NEVER:
            return False
    if fault.what in CRASHES:
        return True
    if fault.what in TIME_OUTS and any(other.began_at < fault.done_at for other in run.journal.faults_of_kind("interrupt")):
        return False  # The step may have been told to stop by the interrupt, before its limit.
    if fault.what in ("throw", "missing_key") and fault.thread == "own":
        # Argosy has caught the exception once the thread begins another step. Destructors run during the unwinding.
        return process.crashed_at == NEVER or any(
            step.thread == fault.host.thread and step.name != "destructor"
            and fault.began_at < step.began_at < process.crashed_at for step in process.steps)
    return fault.done_at < process.crashed_at


def is_own_failure(fault):
    """Whether the fault is a failure of the step that it happened in, rather than of work done for another scope."""
    if fault.what == "_exit":
        return fault.origin.name not in ("destructor", "reporter")  # Nothing says which thread called _exit.
    return fault.thread in ("own", "bound") and fault.origin.scope != Scope()


def may_be_retried(run, fault):
    return is_own_failure(fault) and fault.host.scope.test is not None or is_missed_death(run, fault)


def may_be_taken_back(run, fault):
    """Whether .should_fail() or the interceptor may have removed the failure from the reports."""
    step = fault.origin
    if not is_own_failure(fault) or fault.what in CRASHES or fault.what == "stuck":
        return False
    is_expected = step.name == "test" and run.suite.has(step.scope, "should_fail") and fault.what in ("check", "throw")
    return is_expected or (step.phase, step.scope) in step.process.forgiven


def kind_of(run, fault):
    """The keyword of the expectations file that stands for the fault, or None."""
    if fault.what in ("check", "throw") or is_missed_death(run, fault):
        return "fail"
    return "crash" if fault.what in CRASHES else "timeout" if fault.what in TIME_OUTS else None


def may_be_expectable(run, fault):
    """Whether the fault may count as a failure of a test's own body, so that the test can be listed for it."""
    return fault.host.name == "test" and (is_own_failure(fault) or is_missed_death(run, fault)) and bool(kind_of(run, fault))


def is_anonymous(fault):
    """Whether a crash does not name its thread, so that Argosy may be unable to tell which step caused it."""
    return fault.what in ("_exit", "alarm", "cpu_limit")


def is_certainly_expectable(run, fault):
    return may_be_expectable(run, fault) and is_own_failure(fault) and not is_anonymous(fault) and not is_repeated(run, fault.host)


def is_listed(run, fault):
    """Whether the test in which the fault happened is listed for a failure of this kind."""
    test = fault.host.scope
    ends_the_runner = fault.what in CRASHES + ["stuck"] and fault.host.process is run.journal.runner
    return bool(test.test) and run.suite.expectation(test).allows(kind_of(run, fault)) and not ends_the_runner


def may_be_known(run, fault):
    return may_be_expectable(run, fault) and is_listed(run, fault)


def is_certainly_known(run, fault):
    return is_certainly_expectable(run, fault) and is_listed(run, fault)


def is_unexpected_pass(run, result):
    """Whether the result says that the test passed although it is listed to fail, and names the entry to remove."""
    expectation = result.test and run.suite.expectation(result.test)
    return bool(expectation) and not expectation.allows("pass") and any(
        "it passed" in failure["message"] and expectation.place in failure["message"] for failure in result.failures)


def results_showing(run, fault):
    """The results that show the fault. A crash or a time-out has no token, so those go by their owner and kind."""
    if fault.what in MESSAGES:
        return [result for result in run.reports.results if result.mentions(fault.token)]
    kind = "crash" if fault.what in CRASHES else "timeout"
    ids = owners(run, fault)
    return [result for result in run.reports.results
            if result.id in ids and (result.count(kind) or result.failures and is_missed_death(run, fault))]
