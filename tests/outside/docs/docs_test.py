"""The code in the README and the manual compiles and passes."""

import re
import unittest

from support.project import CHECKOUT, CTEST, Project, succeed

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.S | re.M)


class Docs(Project):
    def test_the_readme_project_passes_by_hand_and_under_ctest(self):
        (source,), (lists,) = blocks(PAGES[0], "cpp"), blocks(PAGES[0], "cmake")
        build = self.build(self.write("readme", {"queue_test.cpp": source, "CMakeLists.txt": lists}))
        self.assertTrue(succeed(build / "tests").endswith("7 passed, 0 failed, 0 skipped\n"))
        self.assertTrue(succeed(build / "tests", "Queues/*/1000").endswith("2 passed, 0 failed, 0 skipped\n"))
        self.assertIn("0 tests failed out of 2", succeed(CTEST, "--test-dir", build))
        self.assertIn("Queues/holds_sevens\n", succeed(self.compile(build.parent / "queue_test.cpp"), "--list"))

    def test_each_example_of_the_manual_passes(self):
        files = {f"{page.stem}-{number}.cpp": code for page in PAGES[1:] for number, code in enumerate(blocks(page, "cpp"))}
        self.assertGreater(len(files), 10)
        lists = "cmake_minimum_required(VERSION 3.21)\nproject(manual CXX)\nfind_package(argosy REQUIRED)\nfind_package(GTest CONFIG)\n"
        for name, code in files.items():
            libraries = ("argosy::argosy" if "int main(" in code else "argosy::main") + (" GTest::gmock" if "gmock" in code else "")
            lists += f"add_executable({name[:-4]} {name})\ntarget_link_libraries({name[:-4]} PRIVATE {libraries})\n"
        build = self.build(self.write("manual", {**files, "CMakeLists.txt": lists}))
        for name in files:
            with self.subTest(name):
                self.assertIn(" 0 failed", succeed(build / name[:-4]))

    def test_each_link_leads_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, file=file, anchor=anchor):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                        self.assertIn(anchor, [heading.lower().replace(" ", "-") for heading in headings])

    def test_the_manual_has_each_flag_macro_and_matcher(self):
        manual = "".join(page.read_text() for page in PAGES)
        headers = CHECKOUT / "include" / "argosy"
        names = re.findall(r'\{"([a-z-]+)", Kind::', (CHECKOUT / "src/settings/setting_specs.cpp").read_text())
        names = [f"--{name}" for name in names]
        names += re.findall(r"#define ((?!REQUIRE_)\w+)\(", (headers / "detail/short_macros.hpp").read_text())
        for header in (headers / "matchers").glob("*.hpp"):
            names += re.findall(r"^\[\[nodiscard\]\] .*? (\w+)\(", header.read_text().partition("namespace matchers {")[2], re.M)
        self.assertGreater(len(names), 60)
        self.assertEqual([name for name in names if f"`{name}" not in manual], [])


class Layout(unittest.TestCase):
    def test_a_folder_includes_only_from_those_above_it_in_the_architecture(self):
        order = re.findall(r"^\| `src/(\w+)/`", (CHECKOUT / "docs/architecture.md").read_text(), re.M)
        for file in (CHECKOUT / "src").glob("*/*.?pp"):
            for folder in re.findall(r'#include "(\w+)/', file.read_text()):
                self.assertLessEqual(order.index(folder), order.index(file.parent.name), f"{file} includes {folder}/")

    def test_no_two_headers_define_one_type(self):
        """The linker would merge their members without a word."""
        headers = [*(CHECKOUT / "include").glob("**/*.hpp"), *(CHECKOUT / "src").glob("*/*.hpp")]
        names = [name for file in headers for name in set(re.findall(r"^(?:struct|class) (?:ARGOSY_DETAIL_API )?(\w+)(?: [^;\n]*)? \{", file.read_text(), re.M))]
        self.assertGreater(len(names), 200)
        self.assertEqual({name for name in names if names.count(name) > 1}, set())


if __name__ == "__main__":
    unittest.main()
