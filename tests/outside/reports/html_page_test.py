"""The HTML report's page in a real browser, on made-up runs."""

import json
import random
import tempfile
import unittest
from pathlib import Path

from support.browser import CONTROL, DOWN, END, ENTER, ESCAPE, HOME, LEFT, RIGHT, TAB, UP, Browser, wait_until

SOURCES = Path(__file__).resolve().parents[3] / "src/report/html"
PASSED, FAILED, SKIPPED, FLAKY = range(4)
STEPS = ["engine_start", "construct", "prepare", "argument_supplier", "lock_provider", "before_all", "before_each", "test",
         "after_each", "after_all", "conclude", "destroy", "engine_end", "agreement"]
FAILED_CELL = '#grids [data-status="failed"]'


def scripts():
    return "".join((SOURCES / name).read_text("utf-8") for name in (SOURCES / "scripts.txt").read_text().split())


class Run:
    """The page's data, with a clock for each thread."""

    def __init__(self, program="storage_tests"):
        self.names, self.clocks = {}, {}
        self.data = {"program": program, "started_at": 1_790_000_000_000, "seed": None, "step_names": STEPS,
                     "results": [], "details": [], "steps": [], "waits": [], "outputs": [], "warnings": [], "notes": [],
                     "references": [], "attachments": [], "measurements": [], "interrupted": False, "is_shard": False,
                     "agreement_name": self.place(["(agreement)"])[0]}

    def place(self, parts):
        return [-1 if part is None else self.names.setdefault(part, len(self.names)) for part in parts]

    def spend(self, thread, duration):
        start = self.clocks.get(thread, 0)
        self.clocks[thread] = start + duration
        return start

    def step(self, parts, step, duration, thread=1, status=PASSED):
        start = self.spend(thread, duration)
        self.data["steps"].append([*self.place(parts), STEPS.index(step), status, thread, start, duration])

    def wait(self, parts, duration, thread=1):
        self.data["waits"].append([*self.place(parts), thread, self.spend(thread, duration), duration])

    def result(self, parts, status=PASSED, duration=100, thread=1, hook=None, **detail):
        start = self.clocks.get(thread, 0)
        if status != SKIPPED:
            self.step(parts, hook or "test", duration, thread, FAILED if status == FAILED else PASSED)
        if hook:
            parts = (parts[0], f"({hook})", parts[2])
        if detail:
            self.data["details"].append(detail)
        self.data["results"].append([*self.place(parts), status, int(bool(hook)), start, duration, 1 + (status == FLAKY),
                                     len(self.data["details"]) - 1 if detail else -1])

    def page(self):
        passed, failed, skipped, flaky = (sum(row[3] == status for row in self.data["results"]) for status in range(4))
        data = {**self.data, "names": list(self.names), "duration": max(self.clocks.values(), default=0),
                "totals": {"passed": passed + flaky, "failed": failed, "skipped": skipped, "flaky": flaky}}
        return ((SOURCES / "page.html").read_text("utf-8")
                .replace("/*STYLE*/", (SOURCES / "page.css").read_text("utf-8"))
                .replace("/*SCRIPT*/", scripts())
                .replace("/*DATA*/", json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")))


def backends():
    """8 backends and 200 tests: one backend cannot start, one fails some tests, and one is slow."""
    run, chance = Run(), random.Random(1)
    tests = [f"{verb}_{noun}" for verb in "commits copies deletes finds indexes inserts locks merges scans updates".split()
             for noun in ("blobs columns cursors dates floats graphs json keys lists maps nulls ranges rows schemas sets "
                          "strings tables tuples uuids views").split()]
    for number, backend in enumerate("redis-7 postgres-16 mysql-8 sqlite postgres-9 duckdb mariadb-11 rocksdb".split()):
        thread, scope = number % 4 + 1, ("Storage", None, backend)
        if backend == "redis-7":
            run.result(scope, FAILED, 900_000, thread, hook="before_all", text="storage.cpp:31: connection refused")
            for test in tests:
                run.result(("Storage", test, backend), SKIPPED, 0, thread, blocked_by="Storage/(before_all)/redis-7")
            continue
        if backend == "mariadb-11":
            run.wait(scope, 700_000, thread)
        run.step(scope, "before_all", chance.randrange(200_000, 1_200_000), thread)
        for index, test in enumerate(tests):
            parts = ("Storage", test, backend)
            duration = int(chance.lognormvariate(8.3, 0.6)) * (4 if backend == "postgres-9" else 1)
            if backend == "mysql-8" and test.endswith("_dates"):
                run.result(parts, FAILED, duration, thread, out=f"opened {test}\n", err="strict mode is off\n",
                           text="storage.cpp:88: CHECK(row.day == 29) failed\n  with 28 == 29",
                           rerun=f"./storage_tests Storage/{test}/{backend}")
            elif backend == "duckdb" and index == 7:
                run.result(parts, FLAKY, duration, thread, text="storage.cpp:120: timed out")
            else:
                run.result(parts, PASSED, duration, thread)
        run.step(scope, "after_all", chance.randrange(100_000, 400_000), thread)
    run.result(("adds numbers", None, None))
    run.result(("Parser", "reads_headers", None), thread=2)
    run.result(("Parser", "reads_utf16", None), SKIPPED, 0, skip_reason="needs iconv")
    run.data["outputs"].append({"id": "Storage/(before_all)/sqlite", "out": "made 12 tables\n"})
    return run


def large(parts_of):
    """100,000 results, with a failure in the middle and one at the far end."""
    run = Run()
    for number in range(100_000):
        detail = {"text": f"needle {number}"} if number in (54_321, 99_999) else {}
        run.result(parts_of(number), FAILED if detail else PASSED, 100 + number % 97, number % 8 + 1, **detail)
    return run


SHAPES = {
    "many arguments": lambda n: ("Wide", f"test{n % 10}", f"arg{n // 10}"),
    "many tests": lambda n: ("Tall", f"test{n // 10}", f"arg{n % 10}"),
    "many classes": lambda n: (f"Class{n}", "test", None),
    "many grids": lambda n: (f"Class{n // 2}", "test", f"arg{n % 2}"),
    "many repeats": lambda n: ("Again", "test", "arg"),
}


class Sources(unittest.TestCase):
    def test_each_marker_occurs_once(self):
        everything = "".join(path.read_text("utf-8") for path in SOURCES.iterdir() if path.suffix != ".sh")
        for marker in ["/*STYLE*/", "/*SCRIPT*/", "/*DATA*/"]:
            self.assertEqual(everything.count(marker), 1, marker)

    def test_every_script_is_listed(self):
        self.assertCountEqual((SOURCES / "scripts.txt").read_text().split(), [path.name for path in SOURCES.glob("*.js")])

    def test_the_scripts_neither_end_their_element_nor_write_markup(self):
        for text in ["</script", "<!--", "innerhtml", "outerhtml", "insertadjacenthtml"]:
            self.assertFalse(text in scripts().lower(), text)


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.path = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="argosy-"))) / "report.html"
        cls.browser = cls.enterClassContext(Browser())

    def tearDown(self):
        self.assertEqual(self.browser.console(), [])
        self.assertEqual([url for url in self.browser.requests() if not url.startswith("data:")], [self.path.as_uri()])

    def show(self, run):
        self.path.write_text(run.page(), "utf-8")
        self.browser.open(self.path)
        return self.browser

    def each(self, css, expression="node.textContent"):
        return self.browser.script(f"return [...document.querySelectorAll(arguments[0])].map((node) => {expression})", css)

    def focused(self):
        return self.browser.script("return document.activeElement.getAttribute('aria-label')")

    def test_a_click_shows_the_message_and_the_output(self):
        browser = self.show(backends())
        browser.click(FAILED_CELL)
        self.assertIn("connection refused", browser.text("#detail"))
        browser.click(FAILED_CELL + '[aria-label*="finds_dates"]')
        for text in ["Storage/finds_dates/mysql-8", "with 28 == 29", "opened finds_dates", "strict mode", "./storage_tests"]:
            self.assertIn(text, browser.text("#detail"))

    def test_a_skipped_test_leads_to_what_blocked_it(self):
        browser = self.show(backends())
        browser.click('#grids [data-status="skipped"]')
        browser.click("#detail .link")
        self.assertEqual(browser.text("#detail h2"), "Storage/(before_all)/redis-7")

    def test_the_overview_names_the_broken_and_the_slow_backend(self):
        browser = self.show(backends())
        self.assertEqual(self.each("#failure-summary span.clip")[:2], ["Storage/(before_all)/redis-7", "Storage/*/mysql-8"])
        self.assertEqual(self.each("#failure-summary .muted"), ["failed, and blocked 200 tests", "failed 10 of 200 tests", "flaky"])
        self.assertEqual(browser.text("#costs .clip"), "Storage/*/postgres-9")

    def test_arguments_are_in_natural_order_and_plain_tests_share_a_card(self):
        self.show(backends())
        self.assertEqual(self.each(".column b")[3:5], ["postgres-9", "postgres-16"])
        self.assertEqual(self.each("#grids h3"), ["Storage", "Other tests"])

    def test_the_keyboard_moves_opens_and_returns(self):
        browser = self.show(backends())
        browser.keys("/", ENTER, DOWN, HOME, RIGHT, RIGHT, RIGHT, LEFT)
        self.assertIn("Storage/commits_dates/mysql-8: failed", self.focused())
        browser.keys(ENTER)
        self.assertIn("with 28 == 29", browser.text("#detail"))
        browser.keys(ESCAPE)
        self.assertEqual(browser.text("#detail"), "")
        self.assertIn("Storage/commits_dates/mysql-8", self.focused())
        browser.keys("n", "n", "p")
        self.assertEqual(browser.text("#detail h2"), "Storage/copies_dates/mysql-8")
        browser.keys(ESCAPE, CONTROL + END, UP)
        self.assertIn("Storage/updates_uuids/sqlite", self.focused())
        browser.keys(TAB)
        self.assertIn("Parser/reads_utf16", self.focused())

    def test_search_looks_at_ids_and_messages(self):
        browser = self.show(backends())
        browser.keys("/", "FINDS row.day")
        wait_until(lambda: browser.text("#matches") == "1 of 1,604 results", "the search")
        self.assertEqual(self.each("#grids [data-status]", "node.dataset.status"), ["failed"])
        browser.keys("zzz", ENTER)
        self.assertEqual(browser.text("#grids"), "No result matches.")
        browser.keys(ESCAPE)
        self.assertEqual(self.each("#grids h3"), ["Storage", "Other tests"])

    def test_the_filter_keeps_one_status_and_each_has_its_glyph(self):
        browser = self.show(backends())
        for status, glyph in {"failed": "✕", "skipped": "⊘", "flaky": "↻"}.items():
            browser.click(f'[data-filter="{status}"]')
            self.assertEqual(set(self.each("#grids [data-status]", "node.dataset.status + node.firstChild.textContent")),
                             {status + glyph})

    def test_the_timeline_works_by_keyboard_and_by_pointer(self):
        browser = self.show(backends())
        browser.click("#zoom-reset")
        browser.keys(TAB, RIGHT, DOWN, "+", HOME)
        self.assertRegex(browser.text("#caption"), "Storage/postgres-16 · before_all · passed .* thread 2")
        browser.keys(UP, HOME, ENTER)
        self.assertIn("connection refused", browser.text("#detail"))
        run = Run()
        run.step(("Only", None, "one"), "before_all", 1000)
        run.data["outputs"].append({"id": "Only/(before_all)/one", "out": "warmed up"})
        self.show(run).click("#lanes canvas")
        self.assertIn("warmed up", browser.text("#detail"))

    def test_a_repeated_test_shows_its_worst_result_and_lists_all(self):
        run = Run()
        run.result(("Class", "test", "a"))
        run.result(("Class", "test", "a"), FAILED, text="second time")
        run.result(("Class", "test", "a"))
        self.show(run).click(FAILED_CELL)
        self.assertEqual(self.each("#detail .badge"), ["✕failed", "✓passed", "✓passed"])

    def test_failed_hooks_without_an_argument_have_a_cell(self):
        run = Run()
        run.result(("Class", "test", "a"))
        run.result(("Class", None, None), FAILED, hook="conclude", text="left a file")
        run.result(("(run)", None, None), FAILED, hook="engine_end", text="leaked")
        browser = self.show(run)
        for text in ["left a file", "leaked", "left a file"]:
            browser.keys("n")
            self.assertIn(text, browser.text("#detail"))

    def test_hostile_text_stays_text(self):
        hostile = '</script><!--<img src=x onerror="window.broken=1">&amp;'
        run = Run(hostile)
        for argument in [hostile, "__proto__"]:
            run.result((hostile, hostile, argument), FAILED,
                       **dict.fromkeys(["text", "skip_reason", "blocked_by", "out", "err", "rerun"], hostile))
        run.data.update(seed=hostile, warnings=[hostile], outputs=[{"id": hostile, "out": hostile, "err": hostile}])
        browser = self.show(run)
        browser.click(FAILED_CELL)
        self.assertEqual(self.each("#detail pre") + self.each("h1"), [hostile] * 6)
        browser.click("#outputs button")
        self.assertEqual(self.each("#detail pre"), [hostile] * 2)
        self.assertEqual(self.each("img"), [])
        self.assertIsNone(browser.script("return window.broken"))

    def test_an_interrupted_run_says_so_and_tells_blocked_tests_from_skipped_ones(self):
        run = Run()
        run.data.update(interrupted=True, warnings=["lost"], notes=["made up"])
        run.result(("(run)", None, None), FAILED, text="the run was interrupted by SIGINT")
        run.result(("Store", "a", None), SKIPPED, skip_reason="interrupted by SIGINT", blocked_by="(run)")
        run.result(("Store", "b", None), SKIPPED, skip_reason="no GPU")
        browser = self.show(run)
        self.assertIn("Interrupted, 1 failed", browser.text("#verdict"))
        self.assertEqual(self.each('#grids [data-status="skipped"] .time'), ["blocked", "skipped"])
        self.assertEqual(self.each("#failure-summary .muted"), ["failed, and blocked 1 test"])
        self.assertEqual(self.each("#warnings p"), ["Warning: lost", "Note: made up"])

    def test_an_empty_run(self):
        browser = self.show(Run())
        browser.keys("n", "/", ENTER)
        self.assertEqual(browser.text("#grids"), "No test ran.")

    def test_dark_mode_follows_the_preference(self):
        browser = self.show(backends())
        for scheme in ["dark", "light"]:
            browser.prefer(scheme)
            paper, ink = (int(self.each("body", rf"getComputedStyle(node).{name}.match(/\d+/)[0]")[0])
                          for name in ["backgroundColor", "color"])
            self.assertGreater(ink - paper if scheme == "dark" else paper - ink, 150)

    def test_a_narrow_window_does_not_scroll_sideways(self):
        self.addCleanup(self.browser.resize, 1280, 900)
        browser = self.show(backends())
        browser.resize(380, 800)
        browser.click(FAILED_CELL)
        self.assertEqual(self.each("html", "node.scrollWidth - node.clientWidth"), [0])

    def test_100_000_results_keep_the_document_small_and_failures_in_reach(self):
        for shape, parts_of in SHAPES.items():
            with self.subTest(shape):
                browser = self.show(large(parts_of))
                browser.click(FAILED_CELL)
                seen = browser.text("#detail")
                browser.keys("n")
                seen += browser.text("#detail")
                self.assertIn("needle 54321", seen)
                self.assertIn("needle 99999", seen)
                browser.keys(ESCAPE, CONTROL + END, CONTROL + HOME)
                self.assertLess(len(self.each("*", "0")), 3000)
                browser.keys("/", "needle 99999", ENTER, ENTER)
                self.assertIn("needle 99999", browser.text("#detail"))
                self.assertEqual(browser.console(), [])


if __name__ == "__main__":
    unittest.main()
