"""What the pages say about each other and about the sources is true. Nothing is compiled here."""

import re
import unittest

from compiling.layout_test import FOLDERS
from docs.pages import CHECKOUT, PAGES, blocks, prose, shows

HEADERS = CHECKOUT / "include/argosy"


def links(page):
    return re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(page))


def anchors(page):
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in re.findall(r"^#+ (.*)", prose(page), re.M)]


class Pages(unittest.TestCase):
    def test_each_link_leads_somewhere(self):
        for page in PAGES:
            for file, anchor in links(page):
                with self.subTest(page=page.name, file=file, anchor=anchor):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_readme_links_to_each_page(self):
        self.assertEqual(set(PAGES[1:]) - {CHECKOUT / file for file, _ in links(PAGES[0])}, set())

    def test_each_path_that_a_page_names_exists(self):
        """A file that a worked change of CONTRIBUTING.md creates is marked `(new)`, and must not exist."""
        pattern = r"(?<![\w/.-])((?:include|src|tests|docs|cmake|bench|examples|\.ci)/[\w/.-]*[\w/])(`? \(new\))?"
        for page in PAGES:
            paths = re.findall(pattern, page.read_text())
            new = {path for path, mark in paths if mark}
            with self.subTest(page.name):
                self.assertEqual({path for path, _ in paths if not (CHECKOUT / path).exists()}, new)

    def test_the_architecture_lists_the_folders_in_the_order_that_is_enforced(self):
        self.assertEqual(re.findall(r"^\| `src/(\w+)/`", (CHECKOUT / "docs/architecture.md").read_text(), re.M), FOLDERS)

    def test_each_identifier_in_the_architecture_is_in_the_sources(self):
        words = {word for folder in ["include", "src"] for file in (CHECKOUT / folder).rglob("*.?pp") for word in re.findall(r"\w+", file.read_text())}
        names = set(re.findall(r"`(\w+)`", prose(CHECKOUT / "docs/architecture.md")))
        self.assertIn("decide", names)
        self.assertEqual(names - words, set())

    def test_the_worked_changes_still_fit_the_sources(self):
        changes = [change for block in blocks(CHECKOUT / "CONTRIBUTING.md") if block.language == "diff" for change in block.changes()]
        self.assertIn("src/settings/setting_specs.cpp", [file for file, _, _ in changes])
        for file, old, _ in changes:
            with self.subTest(file=file, old=old):
                self.assertEqual((CHECKOUT / file).read_text().count(old), 1)

    def test_each_page_that_the_sources_name_exists(self):
        for file in (file for folder in ["include", "src", "cmake", "bench"] for file in (CHECKOUT / folder).rglob("*.*")):
            for page in re.findall(r"\bdocs/[\w-]+\.md", file.read_text(errors="replace")):
                self.assertTrue((CHECKOUT / page).exists(), f"{file} names {page}")

    def test_the_manual_has_each_macro_and_matcher(self):
        manual = "".join(page.read_text() for page in PAGES)
        macros = re.findall(r"#define ((?!REQUIRE_)\w+)\(", (HEADERS / "detail/short_macros.hpp").read_text())
        matchers = [name for header in (HEADERS / "matchers").glob("*.hpp") for name in re.findall(
            r"^\[\[nodiscard\]\] .*? (\w+)\(", header.read_text().partition("matchers {")[2], re.M)]
        self.assertLessEqual({"TEST_CLASS", "CHECK_NEAR", "equals", "within_ulps", "each", "starts_with"}, {*macros, *matchers})
        self.assertEqual([name for name in macros + matchers if not re.search(rf"`{name}\b", manual)], [])


class ShownOutput(unittest.TestCase):
    def test_durations_may_differ_but_nothing_else(self):
        self.assertTrue(shows("PASS  a (3 ms)\n  csv   2    9 ms\n", "PASS  a (1.20 s)\n  csv   2  120 ms\n"))
        self.assertFalse(shows("PASS  a (3 ms)\n", "FAIL  a (3 ms)\n"))
        self.assertFalse(shows("2 passed\n", "3 passed\n"))
        self.assertFalse(shows("a\n", "a\nb\n"))

    def test_three_dots_stand_for_whole_lines(self):
        self.assertTrue(shows("a\n...\nd\n", "a\nb\nc\nd\n"))
        self.assertFalse(shows("a\n...\nd\n", "a\nb\ncd\n"))

    def test_the_order_is_free_only_on_request(self):
        self.assertFalse(shows("a\nb\n", "b\na\n"))
        self.assertTrue(shows("a\nb\n", "b\na\n", any_order=True))
        self.assertFalse(shows("a\nb\n", "b\nb\na\n", any_order=True))


if __name__ == "__main__":
    unittest.main()
