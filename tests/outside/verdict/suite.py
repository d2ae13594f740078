"""A generated suite as plain data, and the script that makes random_subject.cpp behave like that suite."""

from dataclasses import dataclass, field
from typing import NamedTuple

TESTS = ["t0", "t1", "t2", "t3"]
FATAL_SIGNALS = ["abort", "segv", "alarm", "cpu_limit", "file_limit"]
CRASHES = FATAL_SIGNALS + ["exit", "_exit"]
# The exit codes after SIGHUP, SIGINT and SIGTERM.
INTERRUPTED = (129, 130, 143)
TIME_OUTS = ["overrun", "stuck"]
# The faults whose failure has the fault's token in its message.
MESSAGES = ["check", "throw", "missing_key"]
HOLDERS_OF_A_LIMIT = 2
RUN = "(run)"


class Scope(NamedTuple):
    """The run, a class, an argument or a test. The one argument of a class with no supplier has an empty name."""

    class_name: str = None
    argument: str = None
    test: str = None

    @staticmethod
    def parse(text):
        if text == "run":
            return Scope()
        class_name, test, argument = (text.split("/") + [None, None])[:3]
        return Scope(class_name, argument, None if test == "*" else test)

    def __str__(self):
        if self.argument is None:
            return self.class_name or "run"
        return f"{self.class_name}/{self.test or '*'}/{self.argument}"

    def contains(self, other):
        return all(mine is None or mine == theirs for mine, theirs in zip(self, other))

    def result_id(self, step=None):
        """The id under which the reports show a failure of this scope in that step."""
        if self.class_name is None:
            return RUN
        return "/".join(filter(None, [self.class_name, self.test or f"({step})", self.argument]))


@dataclass(frozen=True)
class Action:
    """Something that a step does: a fault, the use of a shared fixture, a deferred call or a pause."""

    step: str
    place: object  # A Scope, the key of a shared fixture, or the moment at which the reporter acts.
    what: str
    thread: str = "own"  # Or "bound", "unbound", or "late": bound now, and called while another scope runs.
    # Or "attempt1", "attempt2", "first" (the first visit only), "again" (all later visits), or "child" and "grandchild"
    # (in a process that is so related to the one that the test started).
    when: str = "always"
    value: object = 0


@dataclass
class Suite:
    arguments: dict = field(default_factory=dict)  # For each class, the names of its arguments.
    options: dict = field(default_factory=dict)  # For "A" and "A/t0", a list of (name, value).
    provided_locks: dict = field(default_factory=dict)  # For a Scope, a list of (kind, name).
    forgiven_steps: list = field(default_factory=list)  # The (step, Scope) whose failures the interceptor forgives.
    actions: list = field(default_factory=list)  # What the steps do before their faults.
    faults: list = field(default_factory=list)
    default_retries: int = 0
    has_default_time_limit: bool = False
    has_global_interceptor: bool = False

    def scopes_of_arguments(self):
        return [Scope(name, argument) for name, arguments in self.arguments.items() for argument in arguments]

    def tests(self):
        return [scope._replace(test=test) for scope in self.scopes_of_arguments() for test in TESTS]

    def options_of(self, scope):
        """The options that a test or a class declares itself."""
        return self.options.get("/".join(filter(None, [scope.class_name, scope.test])), [])

    def values(self, scope, option):
        return [value for name, value in self.options_of(scope) if name == option]

    def has(self, scope, option):
        return bool(self.values(scope, option))

    def retries(self, test):
        return (self.values(test, "retries") + [self.default_retries])[0]

    def has_time_limit(self, scope):
        return self.has_default_time_limit or self.has(scope, "timeout") or self.has(Scope(scope.class_name), "timeout")

    def prerequisites(self, test):
        """The tests that this one depends on, directly or not."""
        direct = {test._replace(test=name) for name in self.values(test, "depends_on")}
        return direct.union(*map(self.prerequisites, direct))

    def script(self, time_limit_ms):
        lines = [("setting", "time_limit_ms", time_limit_ms)]
        lines += [("arguments", name, *arguments) for name, arguments in self.arguments.items()]
        lines += [("option", owner, *option) for owner, options in self.options.items() for option in options]
        lines += [("provide", scope, *lock) for scope, locks in self.provided_locks.items() for lock in locks]
        lines += [(f"forgive_{step}", scope) for step, scope in self.forgiven_steps]
        expected = [Action("test", test, what) for test in self.tests()
                    for option, what in [("should_fail", "check"), ("should_die", "die")] if self.has(test, option)]
        lines += [(action.step, action.place, index, action.what, action.thread, action.when, action.value)
                  for index, action in enumerate(self.actions + self.faults + expected)]
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)
