"""Turns a seed into a scenario: a suite with faults, and the way to run it."""

import random
import signal
from dataclasses import dataclass, field, replace

from verdict.suite import DEVIATIONS, FATAL_SIGNALS, NESTED_CLASSES, TESTS, Action, Expectation, Scope, Suite, without_row

FIXTURES = ["x", "y", "z"]
TEST_STEPS = ["before_each", "test", "test", "test", "after_each"]
# Some scenarios use most of these together, which independent choices would seldom do.
CROWDED_FEATURES = ["workers", "threads", "retries", "dependencies", "nested classes", "pools", "known failures", "agreement"]
NEEDS = ["json", "json", "!json", "json|big", "json&!big"]
KEYWORDS = ["fail"] * 4 + ["crash"] * 6 + ["flaky", "flaky", "skip", "pass", "fail+crash", "pass+crash"]


@dataclass
class Selection:
    patterns: list = field(default_factory=list)
    excludes: list = field(default_factory=list)
    tag: str = None
    unknown_tag: str = None  # Joined to the tag with "|", so the selection stays the same.
    mistyped_pattern: str = None
    argument_tag: str = None

    def words(self):
        words = self.patterns + [f"--exclude={pattern}" for pattern in self.excludes]
        if self.argument_tag:
            words.append(f"--argument-tag={self.argument_tag}")
        if self.tag:
            words.append("--tag=" + " | ".join(filter(None, [self.tag, self.unknown_tag])))
        return words + ([self.mistyped_pattern] if self.mistyped_pattern else [])


@dataclass
class Scenario:
    suite: Suite
    flags: list
    selection: Selection
    has_stuck_steps: bool  # If true, the grace period is short. Otherwise it is too long for any step to reach.
    shards: int
    faults_of_reruns: list  # For each --failed-from rerun, the faults that are not fixed yet.
    mistyped_rerun: Selection  # The selection of one more rerun, or None.


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.suite = Suite()
        # Each scenario uses only some features, so that one feature's failures do not always hide the others'.
        self.features = {name for name, share in [
            ("workers", 0.6), ("threads", 0.55), ("retries", 0.6), ("dependencies", 0.55), ("death tests", 0.3),
            ("expected failures", 0.3), ("locks", 0.4), ("fixtures", 0.45), ("interceptors", 0.3), ("time limits", 0.25),
            ("tags", 0.25), ("nested classes", 0.5), ("rows", 0.35), ("pools", 0.3), ("needs", 0.25),
            ("known failures", 0.4), ("agreement", 0.35)] if self.chance(share)}
        if self.chance(0.3):
            self.features |= set(self.random.sample(CROWDED_FEATURES, 6))
        self.has_workers = False
        self.focus = None  # The argument that most faults are in.
        self.time_out = self.pick(["overrun", "stuck"])

    def chance(self, share):
        return self.random.random() < share

    def a_crash(self):
        return self.pick([self.pick(FATAL_SIGNALS), self.pick(FATAL_SIGNALS), "exit", "_exit"])

    def uses(self, feature, share=1.0):
        return feature in self.features and self.chance(share)

    def scenario(self):
        self.suite.arguments = {"A": ["a", "b", "c"][:self.pick([1, 2, 2, 3])], "B": ["a", "b"][:self.pick([1, 2])], "C": [""]}
        self.suite.has_global_interceptor = self.chance(0.25)
        if self.uses("pools"):
            self.suite.pools = {"gpu": ["g0", "g1", "g2"][:self.pick([1, 2, 2, 3])], "board": ["left", "right"]}
        for scope in self.suite.scopes_of_arguments():
            self.suite.argument_tags[scope] = [tag for tag in ["json", "big"] if scope.argument and self.uses("needs", 0.6)]
        for name in self.suite.arguments:
            self.add_options(name)
        flags = self.flags()
        self.has_workers = any(flag.startswith("--forks") for flag in flags)
        self.add_ordinary_actions()
        if self.uses("death tests", 0.25):
            self.add_death_test_with_a_contended_prerequisite()
        self.add_agreement()
        # Faults that are close together meet in one process more often.
        self.focus = self.an_argument_of(self.pick("AAABC" if self.uses("nested classes") else "AABBC"))
        self.add_faults()
        if self.uses("known failures"):
            self.add_known_failures()
            if not self.has_workers and self.chance(0.1):
                flags.append("--forks=0")
            elif self.suite.expects_to_lose_a_process():
                # The file implies workers, so the process of a death test is a worker's child.
                self.suite.faults = [replace(fault, when="grandchild") if fault.when == "child" else fault for fault in self.suite.faults]
        has_stuck_steps = any(fault.what == "stuck" for fault in self.suite.faults)
        return Scenario(self.suite, flags, self.selection(), has_stuck_steps, self.pick([0, 0, 0, 0, 2, 3]),
                        self.faults_of_reruns(), self.mistyped(Selection()) if self.chance(0.1) else None)

    def add_options(self, name):
        suite = self.suite
        suite.options[name] = self.class_options()
        for nested_class in NESTED_CLASSES[name]:
            suite.options[f"{name}/{nested_class}"] = self.nested_class_options()
        for position, test in enumerate(TESTS[name]):
            scope = Scope(name, None, test)
            if self.uses("rows", 0.3):
                suite.rows[f"{name}/{test}"] = ["r0", "r1", "r2"][:self.pick([1, 2, 2, 3])]
            visible = [other for other in TESTS[name][:position] if test.startswith(Scope(name, None, other).prefix())]
            earlier = [self.pick([other, self.pick(suite.rows_of(name, other))]) for other in visible]
            options = self.test_options(earlier)
            if suite.inherited(scope, "lock").count("shelf") and self.chance(0.4):
                options.append(("lock", "shelf"))
            suite.options[f"{name}/{test}"] = options

    def options_of_any_class(self):
        return [option for option, is_used in [
            (("parallel_tests", self.pick([2, 4])), self.uses("threads", 0.6)),
            (("stop_on_failure", True), self.chance(0.08)),
            (("timeout", True), self.uses("time limits", 0.3)),
            (("retries", self.pick([0, 1, 2])), self.uses("retries", 0.15)),
            (("needs", self.pick(NEEDS)), self.uses("needs", 0.2))] if is_used]

    def class_options(self):
        return self.options_of_any_class() + [option for option, is_used in [
            (("parallel_arguments", self.pick([2, 3])), self.uses("threads", 0.6)),
            (("own_process", True), self.chance(0.08)),
            (("intercept", True), self.uses("interceptors", 0.7)),
            ((self.pick(["one_of", "one_of_per_argument", "one_of_per_argument", "one_of_per_test"]), "gpu"), self.uses("pools", 0.5)),
            ((self.pick(["lock", "read_lock"]), "bench"), self.uses("locks", 0.15))] if is_used]

    def nested_class_options(self):
        if not self.uses("nested classes"):
            return [("disabled", True)]
        return self.options_of_any_class() + [option for option, is_used in [
            (("tag", "chosen"), self.uses("tags", 0.3)),
            (("one_of", "gpu"), self.uses("pools", 0.4)),
            (("lock", "shelf"), self.uses("locks", 0.4))] if is_used]

    def test_options(self, earlier):
        options = [option for option, is_used in [
            (("retries", self.pick([1, 2])), self.uses("retries", 0.3)),
            (("timeout", True), self.uses("time limits", 0.4)),
            (("tag", "chosen"), self.uses("tags", 0.5)),
            (("disabled", True), earlier and self.chance(0.03)),
            (("needs", self.pick(NEEDS)), self.uses("needs", 0.25)),
            ((self.pick(["lock", "read_lock"]), "file"), self.uses("locks", 0.3)),
            (("limit", "seat"), self.uses("locks", 0.3)),
            (("one_of", "gpu"), self.uses("pools", 0.4)),
            (("isolated", True), self.uses("locks", 0.03))] if is_used]
        if earlier and self.uses("dependencies", 0.55):
            options.append(("depends_on", self.pick([earlier[-1], self.pick(earlier)])))
        if self.uses("death tests", 0.2):
            options.append(("should_die", True))
        elif self.uses("expected failures", 0.25):
            options.append(("should_fail", True))
        return options

    def flags(self):
        flags = [f"--pool={name}={','.join(members)}" for name, members in self.suite.pools.items()]
        if self.uses("workers"):
            flags.append(f"--forks={self.pick([1, 1, 2, 3])}")
            flags += [flag for flag in ["--fork-per=argument", "--no-reuse-forks"] if self.chance(0.3)]
        if self.uses("threads", 0.5):
            flags.append(f"--jobs={self.pick([2, 4])}")
        if self.uses("retries", 0.6):
            self.suite.default_retries = self.pick([1, 1, 2])
            flags.append(f"--retries={self.suite.default_retries}")
        if self.uses("fixtures", 0.5):
            flags.append(f"--fixture-cache={self.pick([0, 1])}")
        if self.chance(0.12):
            flags.append("--fail-fast")
        if self.chance(0.2):
            flags.append(f"--seed={self.random.randrange(1000)}")
        self.suite.has_default_time_limit = self.uses("time limits", 0.2)
        return flags

    def add_ordinary_actions(self):
        suite = self.suite
        for scope in suite.scopes_of_arguments() + self.enabled(suite.scopes_of_nested_classes() + suite.tests()):
            set_up, body, teardown = ("before_each", "test", "after_each") if scope.test else ("before_all", "before_all", "after_all")
            if self.chance(0.12):
                suite.actions.append(Action(set_up, scope, "defer"))
            if self.uses("fixtures", 0.25):
                key = self.pick(FIXTURES)
                suite.actions.append(Action(body, scope, "lease", value=key))
                if self.chance(0.35):
                    suite.actions.append(Action(body, scope, "dirty", value=key))
            if self.uses("threads", 0.4) or self.uses("locks", 0.5) or self.uses("pools", 0.3):
                suite.actions.append(Action(self.pick([body, body, teardown]), scope, "linger", value=self.pick([1, 3, 10, 20])))
            # Provided locks have names of their own. Otherwise they could form a cycle, which fails an innocent test.
            if scope.class_name == "A" and not scope.nested_class and self.uses("locks", 0.6):
                choices = [("lock", "device"), ("lock", "device"), ("read_lock", "device"), ("limit", "socket")]
                suite.provided_locks[scope] = [self.pick(choices) if scope.test else ("lock", self.pick(["port1", "port2"]))]
            elif scope.class_name == "A" and scope.test and self.uses("pools", 0.3):
                suite.provided_locks[scope] = [("one_of", "board")]
            if suite.has(Scope(scope.class_name), "intercept"):
                suite.forgiven_steps += [(step, scope) for step in sorted({set_up, body, teardown}) if self.chance(0.5)]

    def add_death_test_with_a_contended_prerequisite(self):
        """Independent choices would seldom give all the options that this case needs."""
        suite = self.suite
        suite.options["A"] = [("parallel_tests", 4)]
        suite.options["A/t1"] = [("depends_on", "t0"), ("should_die", True)]
        for test in suite.tests():
            if test.class_name == "A" and not test.prefix():
                suite.provided_locks[test] = [] if without_row(test.test) == "t1" else [("lock", "device")]
                suite.actions.append(Action("test", test, "linger", value=10))
        suite.forgiven_steps = [(step, scope) for step, scope in suite.forgiven_steps if scope.class_name != "A"]

    def add_agreement(self):
        suite = self.suite
        for name in "AB" if self.uses("agreement") else "":
            suite.options[name].append(("reference", self.pick(suite.arguments[name])))
            for test in TESTS[name]:
                if suite.has(Scope(name, None, test), "should_die") or self.chance(0.4):
                    continue
                uses = [(self.pick(TEST_STEPS), self.pick(["size", "order"])) for _ in range(self.pick([1, 1, 2, 3]))]
                suite.actions += [Action(step, Scope(name, argument, row), "agree", value=value) for step, value in uses
                                  for argument in suite.arguments[name] for row in suite.rows_of(name, test)]
        givers = [action for action in suite.actions if action.what == "agree" and len(suite.arguments[action.place.class_name]) > 1]
        for giver in [self.pick(givers) for _ in range(self.pick([0, 1, 2, 3]) if givers else 0)]:
            suite.faults.append(Action(giver.step, giver.place, self.pick(DEVIATIONS), when=self.a_time(giver.place)))
            # A difference is easiest to lose if another argument fails or is retried in the same test.
            if self.chance(0.4):
                other = giver.place._replace(argument=self.pick(suite.arguments[giver.place.class_name]))
                suite.faults.append(self.fault(self.pick(TEST_STEPS), other, self.a_time(other), ["own"]))

    def add_known_failures(self):
        """Lists some tests. Most of them then fail as they are listed to, and the others pass or fail in another way."""
        suite = self.suite
        if self.chance(0.4):
            # Only a run without other faults shows that known failures leave it green.
            suite.faults = [fault for fault in suite.faults if fault.what in DEVIATIONS]
        for number in range(self.pick([1, 1, 2, 3])):
            test = self.a_test()
            if self.chance(0.3):
                option = ("known_failure", f"{self.pick(['*', test.argument or '*'])} option{number}")
                if not suite.has(test, "known_failure"):
                    suite.options_of(test).append(option)
            else:
                keywords = "timeout" if suite.has_time_limit(test) and self.chance(0.5) else self.pick(KEYWORDS)
                suite.expectations.append(Expectation(keywords, self.a_pattern_for(test), f"line{number}"))
        is_right = self.chance(0.6)
        for test in self.enabled(suite.tests()):
            kinds = [kind for kind in ["fail", "crash", "timeout"] if suite.expectation(test).allows(kind)]
            if kinds and (is_right or self.chance(0.6)):
                suite.faults += filter(None, [self.fault_of_kind(kind, test, is_right) for kind in kinds])
            if set(kinds) - {"fail"} and self.chance(0.25):
                suite.faults.append(self.fault_in_making_up(test))

    def fault_in_making_up(self, test):
        """A hook that goes wrong in the worker that makes up for the teardowns of an expected crash."""
        group = self.pick(test.groups())
        step, scope, when = self.pick([("before_all", group, "again"), ("after_all", group, "always"),
                                       (group.prefix() + "before_each", test, "again"), (group.prefix() + "after_each", test, "always")])
        return Action(step, scope, self.pick(["check", "skip", "abort", "_exit"]), when=when)

    def fault_of_kind(self, kind, test, is_right):
        if kind == "timeout" and not self.suite.has_time_limit(test):
            return None
        what = {"fail": self.pick(["check", "check", "throw"]), "crash": self.a_crash(), "timeout": self.time_out}[kind]
        if is_right or self.chance(0.3):
            return Action("test", test, what, when=self.a_time(test) if self.suite.expectation(test).allows("pass") else "always")
        if kind == "timeout" or self.chance(0.5):
            return Action(self.a_step_of(test), test, what, when=self.a_time(test))
        return self.fault("test", test, "always")

    def a_pattern_for(self, test):
        names = [test.test] * 4 + [without_row(test.test)] * 2 + [scope.nested_class for scope in test.nested_classes()]
        name = self.pick(names + [test.prefix() + "*"] * bool(test.prefix()))
        return "/".join(filter(None, [test.class_name, name, self.pick([test.argument] * 3 + [""])]))

    def add_faults(self):
        makers = [self.test_fault] * 5 + [self.hook_fault] * 3 + [self.late_fault] * 3 + [self.fault_on_repeating] * 2
        makers += [self.fixture_fault] * 6 * self.uses("fixtures") + [self.time_out_fault] * 10 * self.uses("time limits")
        makers.append(self.pick([self.reporter_fault, self.interrupt]))
        faults = [self.pick(makers)() for _ in range(self.pick([0, 1, 1, 1, 2, 2, 2, 3, 3, 5]))]
        # A crash that a retry forgives is the likeliest way to lose another failure.
        if self.chance(0.55 if self.uses("workers") else 0.15):
            faults.append(Action(*self.a_test_step(), self.a_crash(), when=self.pick(["attempt1", "first"])))
        self.suite.faults += [fault for fault in faults if fault]

    def an_argument(self):
        return self.focus if self.chance(0.65) else self.pick(self.suite.scopes_of_arguments())

    def an_argument_of(self, class_name):
        return Scope(class_name, self.pick(self.suite.arguments[class_name]))

    def enabled(self, scopes):
        """Leaves out the nested classes and their tests, unless the scenario uses them."""
        return [scope for scope in scopes if "nested classes" in self.features or not scope.prefix()]

    def a_test(self):
        argument = self.an_argument()
        return self.pick(self.enabled(filter(argument.contains, self.suite.tests())))

    def a_step_of(self, test):
        step = self.pick(TEST_STEPS)
        return step if step == "test" else self.pick(test.groups()).prefix() + step

    def a_test_step(self):
        test = self.a_test()
        return self.a_step_of(test), test

    def a_hook(self):
        argument = self.an_argument()
        groups = [argument, *self.enabled(filter(argument.contains, self.suite.scopes_of_nested_classes()))]
        hooks = [(step, group) for group in groups for step in ["before_all", "after_all"]] * 2
        hooks += [(step, Scope(argument.class_name)) for step in ["prepare", "conclude"]]
        if argument.argument:
            hooks.append(("argument_supplier", Scope(argument.class_name)))
        return self.pick(hooks)

    def a_time(self, scope=Scope()):
        return self.pick(["always", "always", "first", "again"] + (["attempt1", "attempt1", "attempt2"] if scope.test else []))

    def fault(self, step, place, when, threads=("own", "own", "bound", "unbound")):
        thread = self.pick(threads)
        kinds = ["check", "check", "check", self.a_crash(), self.a_crash()]
        if step != "destructor":
            kinds += {"own": ["throw", "missing_key", "skip", "skip"], "bound": ["throw"], "late": ["throw"]}.get(thread, [])
        return Action(step, place, self.pick(kinds), thread, when, self.pick([0, 0, 1, 3]))

    def test_fault(self):
        step, test = self.a_test_step()
        return self.fault(step, test, self.a_time(test))

    def hook_fault(self):
        deferring = [action.place for action in self.suite.actions if action.what == "defer"]
        if deferring and self.chance(0.2):
            return self.fault("deferred", self.pick(deferring), self.a_time())
        if self.focus.class_name == "A" and self.chance(0.2):
            scopes = self.enabled(filter(self.focus.contains, self.suite.tests()))
            return self.fault("lock_provider", self.pick([self.focus, self.focus, *scopes]), self.a_time(), ["own"])
        if self.suite.has_global_interceptor and self.chance(0.3):
            return Action(self.pick(["engine_start", "engine_end"]), Scope(), self.pick(["check"] + [self.a_crash()] * 4), when=self.a_time())
        return self.fault(*self.a_hook(), self.a_time())

    def late_fault(self):
        step, scope = self.a_hook() if self.chance(0.5) else ("test", self.a_test())
        return self.fault(step, scope, self.a_time(scope), ["late"])

    def fault_on_repeating(self):
        """A step that passes, and goes wrong when a new worker or a death test's process runs it again."""
        prerequisites = sorted(self.suite.prerequisites(self.a_test()))
        step, scope = ("test", self.pick(prerequisites)) if prerequisites else self.a_hook()
        return Action(step, scope, self.pick(["skip", "skip", "check", "abort"]), when="again")

    def fixture_fault(self):
        step, threads = self.pick([("make", ["own", "own", "bound", "late"]), ("destructor", ["own", "own", "bound"])])
        return self.fault(step, self.pick(FIXTURES), self.a_time(), threads)

    def time_out_fault(self):
        if self.uses("fixtures", 0.4):
            key = self.pick(FIXTURES)
            users = [action.place for action in self.suite.actions if action.what == "lease" and action.value == key]
            # A destructor that only takes long needs no limit: its time must then count against no test.
            if self.time_out == "overrun" or all(map(self.suite.has_time_limit, users)):
                return Action("destructor", key, self.time_out, when="first")
        if self.uses("death tests", 0.4):
            return self.time_out_in_the_set_up_of_a_death_test()
        for _ in range(10):
            step, scope = self.a_hook() if self.chance(0.3) else self.a_test_step()
            if self.suite.has_time_limit(scope):
                return Action(step, scope, self.time_out, when=self.a_time(scope))
        return None

    def time_out_in_the_set_up_of_a_death_test(self):
        name = self.focus.class_name
        for test in TESTS[name]:
            if self.suite.has(Scope(name, None, test), "should_die"):
                self.suite.options[f"{name}/{test}"].append(("timeout", True))
        is_in_a_worker = self.has_workers or self.suite.has(Scope(name), "own_process")
        step, scope = self.pick([("prepare", Scope(name)), ("before_all", self.focus)])
        return Action(step, scope, self.time_out, when="grandchild" if is_in_a_worker else "child")

    def reporter_fault(self):
        return Action("reporter", self.pick([1, 2, 5, 9, "end"]), self.pick(["check", "throw"] * 3 + ["abort", "segv", "exit"]))

    def interrupt(self):
        step, scope = self.pick([("before_all", self.an_argument()), ("before_each", self.a_test()), ("test", self.a_test())])
        return Action(step, scope, "interrupt", value=int(self.pick([signal.SIGINT, signal.SIGTERM, signal.SIGHUP])))

    def selection(self):
        selection = Selection()
        if any(self.suite.inherited(test, "tag") for test in self.suite.tests()):
            selection.tag = "chosen"
            selection.patterns = self.pick([[], list(self.suite.arguments)])
        elif self.chance(0.2):
            selection.patterns = [self.focus.class_name, self.a_pattern_for(self.a_test())]
        elif self.chance(0.1):
            selection.excludes = [self.a_pattern_for(self.a_test())]
        elif self.uses("needs", 0.4):
            selection.argument_tag = "json" if "json" in self.suite.tags_of_argument(self.focus) else "!json"
            return selection
        return self.mistyped(selection) if self.chance(0.1) else selection

    def mistyped(self, selection):
        if self.chance(0.25):
            selection.tag = selection.tag or "all"
            selection.unknown_tag = "chozen"
        else:
            selection.patterns = selection.patterns or ["B", "C"]
            selection.mistyped_pattern = self.pick(["Typo", "A/typo", "A/t0/typo", "A/t0/typo", "B/*/typo"])
        return selection

    def faults_of_reruns(self):
        if self.chance(0.4):
            return []
        remaining = [fault for fault in self.suite.faults if self.chance(0.5)]
        return [remaining, []] if remaining else [[]]


def generate(seed):
    return Generator(seed).scenario()
