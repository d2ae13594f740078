"""A generated suite as plain data, and the script that makes random_subject.cpp behave like that suite."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

OUTER_TESTS = ["t0", "t1", "t2", "t3"]
# The tests of each class, in an order in which every test comes after those that it can depend on.
TESTS = {"A": OUTER_TESTS + ["N.u0", "N.u1", "N.M.v0", "P.w0"], "B": OUTER_TESTS, "C": OUTER_TESTS + ["N.u0", "N.u1"]}
NESTED_CLASSES = {"A": ["N", "N.M", "P"], "B": [], "C": ["N"]}
FATAL_SIGNALS = ["abort", "segv", "alarm", "cpu_limit", "file_limit"]
CRASHES = FATAL_SIGNALS + ["exit", "_exit"]
# The exit codes after SIGHUP, SIGINT and SIGTERM.
INTERRUPTED = (129, 130, 143)
TIME_OUTS = ["overrun", "stuck"]
# The faults whose failure has the fault's token in its message.
MESSAGES = ["check", "throw", "missing_key"]
# The faults that change what a step gives to CHECK_AGREES.
DEVIATIONS = ["other_value", "no_value", "extra_value"]
EXPECTATIONS_FILE = "known.txt"
HOLDERS_OF_A_LIMIT = 2
RUN = "(run)"


def fits(text, pattern):
    """Whether the text fits a pattern with the wildcards * and ?. Brackets stand for themselves."""
    return bool(re.fullmatch(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), text))


def satisfies(tags, expression):
    """Whether the tags satisfy an expression that has |, & and !, but no parentheses."""
    return any(all((term.lstrip("!") in tags) != term.startswith("!") for term in choice.split("&"))
               for choice in expression.split("|"))


def without_row(name):
    return name.split("[")[0]


class Scope(NamedTuple):
    """The run, a class, an argument, a nested class or a test. The one argument of a class with no supplier has an empty name."""

    class_name: str = None
    argument: str = None
    test: str = None  # With its nested classes and its row, such as "N.M.v0[r0]".
    nested_class: str = None  # Such as "N.M". It is set only if the scope is that nested class.

    @staticmethod
    def parse(text):
        if text == "run":
            return Scope()
        class_name, test, argument = (text.split("/") + [None, None])[:3]
        if test and test.endswith("*"):
            return Scope(class_name, argument, None, test[:-2] or None)
        return Scope(class_name, argument, test)

    def __str__(self):
        if self.argument is None:
            return self.class_name or "run"
        return f"{self.class_name}/{self.test or self.prefix() + '*'}/{self.argument}"

    def prefix(self):
        """The start of the names of the tests in this nested class, or in this test's class."""
        return f"{self.nested_class}." if self.nested_class else (self.test or "")[:(self.test or "").rfind(".") + 1]

    def contains(self, other):
        is_inside = not self.nested_class or other.prefix().startswith(self.prefix())
        return is_inside and all(mine is None or mine == theirs for mine, theirs in zip(self[:3], other))

    def nested_classes(self):
        """The nested classes that contain this scope, outermost first."""
        names = self.prefix().split(".")[:-1]
        return [Scope(self.class_name, self.argument, None, ".".join(names[:depth + 1])) for depth in range(len(names))]

    def groups(self):
        """The scopes with a BEFORE_ALL that contain this scope, outermost first."""
        return [Scope(self.class_name, self.argument)] * (self.argument is not None) + self.nested_classes()

    def levels(self):
        """The class and all other scopes that contain this scope, outermost first."""
        return [Scope(self.class_name), *self.groups()] + [self] * bool(self.test)

    def matches(self, pattern):
        """Whether a pattern selects this test. The name of a nested class or of a test with rows stands for all its tests."""
        class_name, test, argument = (pattern.split("/") + ["*", "*"])[:3]
        names = [without_row(self.test), *(scope.nested_class for scope in self.nested_classes())]
        return fits(self.class_name, class_name) and fits(self.argument or "", argument) and (fits(self.test, test) or test in names)

    def result_id(self, step=None):
        """The id under which the reports show a failure of this scope in that step."""
        if self.class_name is None:
            return RUN
        return "/".join(filter(None, [self.class_name, self.test or f"{self.prefix()}({step})", self.argument]))


class Expectation(NamedTuple):
    """A line of the expectations file, or a .known_failure."""

    keywords: str  # Such as "flaky" or "fail+crash".
    pattern: str
    why: str
    place: str = ""  # What a message must contain to name this expectation.

    def allows(self, kind):
        return kind in self.keywords.replace("flaky", "pass+fail").split("+")


NO_EXPECTATION = Expectation("pass", "*", "")


@dataclass(frozen=True)
class Action:
    """Something that a step does: a fault, the use of a shared fixture, a deferred call or a pause."""

    step: str  # A nested class's BEFORE_EACH and AFTER_EACH have its prefix, as in "N.before_each".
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
    argument_tags: dict = field(default_factory=dict)  # For the Scope of an argument, a list.
    options: dict = field(default_factory=dict)  # For "A", "A/N" and "A/t0", a list of (name, value).
    rows: dict = field(default_factory=dict)  # For "A/t0", the names of its rows.
    pools: dict = field(default_factory=dict)  # For each pool, its members.
    expectations: list = field(default_factory=list)  # The lines of the expectations file.
    provided_locks: dict = field(default_factory=dict)  # For a Scope, a list of (kind, name).
    forgiven_steps: list = field(default_factory=list)  # The (step, Scope) whose failures the interceptor forgives.
    actions: list = field(default_factory=list)  # What the steps do before their faults.
    faults: list = field(default_factory=list)
    default_retries: int = 0
    has_default_time_limit: bool = False
    has_global_interceptor: bool = False

    def scopes_of_arguments(self):
        return [Scope(name, argument) for name, arguments in self.arguments.items() for argument in arguments]

    def scopes_of_nested_classes(self):
        return [scope._replace(nested_class=name) for scope in self.scopes_of_arguments() for name in NESTED_CLASSES[scope.class_name]]

    def rows_of(self, class_name, test):
        return [f"{test}[{row}]" for row in self.rows.get(f"{class_name}/{test}", [])] or [test]

    def tests(self):
        return [Scope(name, argument, row) for name, arguments in self.arguments.items() for argument in arguments
                for test in TESTS[name] for row in self.rows_of(name, test)]

    def options_of(self, scope):
        """The options that a test, a nested class or a class declares itself. An argument stands for its class."""
        name = scope.nested_class or scope.test
        return self.options.get(f"{scope.class_name}/{without_row(name)}" if name else scope.class_name, [])

    def values(self, scope, option):
        return [value for name, value in self.options_of(scope) if name == option]

    def has(self, scope, option):
        return bool(self.values(scope, option))

    def inherited(self, scope, option):
        """The values that the scope and the classes around it give the option, innermost first."""
        return [value for level in reversed(scope.levels()) for value in self.values(level, option)]

    def retries(self, test):
        return (self.inherited(test, "retries") + [self.default_retries])[0]

    def has_time_limit(self, scope):
        return self.has_default_time_limit or bool(self.inherited(scope, "timeout"))

    def tags_of_argument(self, scope):
        return self.argument_tags.get(Scope(scope.class_name, scope.argument), [])

    def prerequisites(self, test):
        """The tests that this one depends on, directly or not."""
        direct = {test._replace(test=row) for name in self.values(test, "depends_on") for row in self.rows_of(test.class_name, name)}
        return direct.union(*map(self.prerequisites, direct))

    def expectation(self, test):
        for number, line in reversed(list(enumerate(self.expectations, 1))):
            if test.matches(line.pattern):
                return line._replace(place=f"{EXPECTATIONS_FILE}:{number}")
        for pattern, why in map(str.split, self.values(test, "known_failure")):
            if fits(test.argument or "", pattern):
                return Expectation("fail", pattern, why, ".known_failure")
        return NO_EXPECTATION

    def is_left_out(self, test):
        """Whether the options or the expectations file say that the test itself must not run."""
        tags = self.tags_of_argument(test)
        lacks_a_tag = test.argument is not None and not all(satisfies(tags, needed) for needed in self.inherited(test, "needs"))
        return lacks_a_tag or bool(self.inherited(test, "disabled")) or self.expectation(test).allows("skip")

    def expects_to_lose_a_process(self):
        return any(line.allows("crash") or line.allows("timeout") for line in self.expectations)

    def expectations_file(self):
        return "".join(f"{line.keywords} {line.pattern}  # {line.why}\n" for line in self.expectations)

    def script(self, time_limit_ms):
        lines = [("setting", "time_limit_ms", time_limit_ms), *(("setting", "pool", name) for name in self.pools)]
        lines += [("argument", scope.class_name, scope.argument, *self.tags_of_argument(scope)) for scope in self.scopes_of_arguments()]
        # A prerequisite is declared by its plain name, without its nested classes.
        lines += [("option", owner, name, value.split(".")[-1] if name == "depends_on" else value)
                  for owner, options in self.options.items() for name, value in options]
        lines += [("option", owner, "each", *rows) for owner, rows in self.rows.items()]
        lines += [("provide", scope, *lock) for scope, locks in self.provided_locks.items() for lock in locks]
        lines += [(f"forgive_{step}", scope) for step, scope in self.forgiven_steps]
        expected = [Action("test", test, what) for test in self.tests()
                    for option, what in [("should_fail", "check"), ("should_die", "die")] if self.has(test, option)]
        actions = sorted(self.actions + self.faults + expected, key=lambda action: action.what not in DEVIATIONS)
        lines += [(action.step, action.place, index, action.what, action.thread, action.when, action.value)
                  for index, action in enumerate(actions)]
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)
