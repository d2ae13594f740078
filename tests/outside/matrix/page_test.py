"""Known failures, agreement, nested classes, attachments and measurements in the HTML report, in a real browser."""

import json
import shutil
import unittest
from pathlib import Path
from urllib.parse import unquote, urlsplit

from support.browser import ENTER, Browser
from support.project import run, succeed
from support.runs import Subject

MARKUP = '</script><img src=x onerror="window.broken=1"> #?%41'


class Page(Subject):
    source = "matrix/page_subject.cpp"
    flags = []

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.browser = cls.enterClassContext(Browser())
        # The folder is moved after the run, as a CI service does when it saves the files of a job.
        result = run(cls.program, "--forks=1", "--report=html=out/pages/report.html", "--artifacts=out/the files", cwd=cls.root)
        assert result.returncode == 1, result.stdout
        cls.report = Path(shutil.move(cls.root / "out", cls.root / "moved")) / "pages/report.html"

    def tearDown(self):
        self.assertEqual(self.browser.console(), [])
        self.assertEqual(self.each("img"), [])

    def each(self, css, expression="node.textContent"):
        return self.browser.script(f"return [...document.querySelectorAll(arguments[0])].map((node) => {expression})", css)

    def row(self, test):
        return self.each(f'.cell[aria-label^="Sql/{test}/"]')

    def open_cell(self, id):
        self.browser.click(f'.cell[aria-label^="{id}:"]')
        return self.browser.text("#detail")

    def linked_files(self, css):
        addresses = [urlsplit(address) for address in self.each(f"{css} a", "node.href")]
        self.assertEqual({(address.scheme, address.netloc, address.query, address.fragment) for address in addresses},
                         {("file", "", "", "")})
        return [Path(unquote(address.path)) for address in addresses]

    def test_a_known_failure_has_its_own_colour_count_and_filter(self):
        self.browser.open(self.report)
        self.assertEqual(self.row("upserts")[:2], ["⚑bug 12", "⚑" + MARKUP])
        colours = self.each(".cell[data-status]:not(.differs)", "node.dataset.status + ' ' + getComputedStyle(node).backgroundColor")
        self.assertEqual(len({colour.partition(" ")[2] for colour in colours}), 5, colours)
        self.assertEqual(self.each("header .known"), ["⚑2 known failures", "⚑"])
        self.assertEqual(self.each("#known-summary code"), ["bug 12", MARKUP])
        self.assertIn("⚑known failure", self.each("#legend > span"))
        self.assertEqual(self.each('[data-filter="known"] b, [data-filter="skipped"] b'), ["2", "3"])
        self.assertRegex(self.open_cell("Sql/upserts/lite"), r"(?s)bug 12.*1 == 4.*test \(known failure\)")
        for status, count in {"known": 2, "skipped": 3}.items():
            self.browser.click(f'[data-filter="{status}"]')
            self.assertEqual(self.each(".cell[data-status]", "node.dataset.status"), [status] * count)
        self.browser.click('[data-filter="all"]')
        self.browser.keys("/", "bug 12", ENTER)
        self.assertEqual(self.each(".cell[data-status]"), ["⚑bug 12"])

    def assert_compared(self):
        self.assertEqual(self.each(".column b"), ["lite", "my", "pg", "(agreement)"])
        self.assertEqual([cell[0] for cell in self.row("sorts")], list("✓≠✓✕"))
        self.assertEqual(self.row("rounds[half]")[3], "✓3 arguments agree")

    def test_a_difference_is_in_the_row_of_its_test(self):
        self.browser.open(self.report)
        self.assert_compared()
        self.assertEqual(self.each(".column", "node.textContent.endsWith('reference')"), [False, False, True, False])
        self.assertEqual(self.browser.text("#grids .bar .muted"), "6 tests × 3 arguments")
        self.assertIn('order: "b, a"', self.open_cell("Sql/sorts/my"))
        self.browser.click("#detail .link")
        self.assertEqual(self.browser.text("#detail h2"), "Sql/sorts/(agreement)")
        self.assertRegex(self.browser.text("#detail .failure"), "(?s)a, b.*b, a")
        self.assertIn("gave the same values", self.open_cell("Sql/rounds[half]/(agreement)"))

    def test_a_shard_claims_no_agreement_and_the_merge_shows_everything(self):
        folder = self.write("shards", {"empty": ""})
        notes = set()
        for shard in "12":
            run(self.program, f"--shard={shard}/2", f"--report=json={shard}.jsonl", f"--report=html={shard}.html", "--artifacts=files", cwd=folder)
            self.browser.open(folder / f"{shard}.html")
            notes.update(self.each('.cell[aria-label*="/(agreement):"]'))
        self.assertEqual(notes, {"⊘not compared"})
        run(self.program, "--merge=1.jsonl", "--merge=2.jsonl", "--report=html=merged/report.html", cwd=folder)
        self.browser.open(folder / "merged/report.html")
        self.assert_compared()
        self.assertEqual(self.each("#known-summary code"), ["bug 12", MARKUP])
        self.assertEqual(self.each("figure:first-child .measured"), ["lite1 s", "my2 s", "pg4 s"])
        self.open_cell("Sql/loads/pg")
        self.assertEqual([file.read_text() for file in self.linked_files("#detail")], ["attempt 1"])

    def test_the_hook_of_a_nested_class_has_its_own_row_and_step(self):
        self.browser.open(self.report)
        self.assertRegex(self.open_cell("Sql/Transactions.(before_all)/lite"), r"(?s)no journal.*journal.txt.*before_all \(failed\)")
        self.assertEqual(len(self.each("#detail button.entry")), 1)
        self.assertEqual(self.row("Transactions.commits")[0], "⊘blocked")
        self.browser.script("order.value = 'name'; order.dispatchEvent(new Event('change'))")
        self.assertEqual(self.each(".name")[-3:], ["Transactions.(before_all)", "Transactions.commits", "upserts"])

    def test_links_still_work_after_the_folder_has_moved(self):
        self.browser.open(self.report)
        self.assertRegex(self.open_cell("Sql/loads/lite"), "(?s)attempt 1 · 9 bytes.*attempt 2 · 9 bytes")
        self.assertEqual(self.each("#detail a"), [MARKUP] * 2)
        self.assertEqual([file.read_text() for file in self.linked_files("#detail")], ["attempt 1", "attempt 2"])
        self.browser.keys("/", "version.txt", ENTER)
        self.assertCountEqual([file.read_text() for file in self.linked_files("#attachments")], ["version 1", "version 2", "version 4"])

    def test_a_chart_has_the_last_value_of_each_argument_on_one_scale(self):
        self.browser.open(self.report)
        self.assertEqual(self.each("figcaption"), ["startSql/(before_all)", "driftSql/loads"])
        self.assertEqual(self.each(".measured > :last-child")[3:], [f"{value} {MARKUP}" for value in (-1, 0, 2)])
        bars = self.each(".measured i", "[node.style.marginLeft, node.style.width].map((text) => Math.round(parseFloat(text)))")
        self.assertEqual(bars, [[0, 25], [0, 50], [0, 100], [0, 33], [33, 0], [33, 67]])

    def test_any_path_in_a_saved_run_becomes_a_link_to_a_local_file(self):
        paths = ["javascript:window.broken=1", "//host/share", "/a b/#?%41\\é\n", "data:text/html,x"]
        test = {"id": "Saved/test", "step": "test", "attempt": 1}
        events = [{"format": 1}, {"event": "run_started", "program": "saved", "command": "./saved", "started_at_ms": 0},
                  *({"event": "attached", **test, "name": path, "path": path, "size": 1} for path in paths),
                  {"event": "test_finished", "id": "Saved/test", "status": "passed", "attempts": 1, "start_ns": 0, "duration_ns": 0, "thread": 1},
                  {"event": "run_finished", "passed": 1, "failed": 0, "skipped": 0, "flaky": 0, "duration_ns": 0}]
        folder = self.write("saved", {"run.jsonl": "".join(json.dumps(event) + "\n" for event in events)}).resolve()
        (folder / "printed.html").write_text(succeed(self.program, "--merge=run.jsonl", "--report=html", "--report=console=console", cwd=folder))
        succeed(self.program, "--merge=run.jsonl", "--report=html=written.html", cwd=folder)
        for page in ["printed.html", "written.html"]:
            self.browser.open(folder / page)
            self.assertEqual(self.linked_files("#attachments"), [folder / paths[0], Path("/host/share"), Path(paths[2]), folder / paths[3]])


if __name__ == "__main__":
    unittest.main()
