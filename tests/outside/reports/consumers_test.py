"""Real consumers read the reports. JUNIT_SCHEMA may name an XSD to validate against."""

import json
import os
import re
import unittest
import xml.etree.ElementTree as xml

from support.browser import Browser
from support.project import CHECKOUT, CTEST, Project, run, succeed

KINDS = ["console", "junit", "json", "tap", "github", "trace", "html"]
SURVIVES = ["]]>", "</script>", '& "q"', "é😀", "\\x1b[31m"]


class Consumers(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        lists = f"""cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\nenable_testing()\nfind_package(argosy REQUIRED)
            add_executable(subject "{CHECKOUT}/tests/outside/reports/report_subject.cpp")
            target_link_libraries(subject PRIVATE argosy::main)\nargosy_discover_tests(subject)\n"""
        cls.built = cls.build(cls.write("subject", {"CMakeLists.txt": lists}))
        result = run(cls.built / "subject", "N *", *[f"--report={kind}={cls.root}/r.{kind}" for kind in KINDS])
        assert result.stdout.endswith("2 passed, 2 failed, 5 skipped\n"), result.stdout

    def text(self, kind):
        return (self.root / f"r.{kind}").read_bytes().decode("utf-8")

    def assert_survives(self, text):
        for piece in SURVIVES:
            self.assertIn(piece, text)

    def validate(self, *files):
        succeed("xmllint", "--noout", *(["--schema", os.environ["JUNIT_SCHEMA"]] if "JUNIT_SCHEMA" in os.environ else []), *files)

    def test_no_report_holds_a_control_character(self):
        for kind in KINDS:
            self.assertIsNone(re.search("[\x00-\x08\x0b-\x1f]", self.text(kind)), kind)

    def test_no_report_for_machines_holds_a_command_for_github(self):
        for kind in set(KINDS) - {"console"}:
            self.assertIsNone(re.search(r"##\[|^\s*::error::x", self.text(kind), re.M), kind)
        commands = re.findall(r"^\s*::(\w+) file=[^,:]+,line=\d+,title=[^,:]+::.+$", self.text("github"), re.M)
        self.assertEqual(sorted(commands), ["error", "error", "warning"])

    def test_an_annotation_has_its_path_from_the_root_of_the_repository(self):
        """Meson compiles in the build folder, so its paths start with ../ and depend on where that folder is."""
        workspace = self.write("workspace", {
            "library/meson.build": "project('user', 'cpp', default_options: ['cpp_std=c++20'])\nsubdir('tests')\n",
            "library/tests/meson.build": "executable('t', 't.cpp', dependencies: dependency('argosy-main'))\n",
            "library/tests/t.cpp": '#include <argosy/argosy.hpp>\n#include "../common.hpp"\nTEST_CASE("b") { FAIL("here"); }\n',
            "library/common.hpp": 'TEST_CASE("a") { FAIL("there"); }\n'})
        libraries = next(self.prefix.glob("**/pkgconfig")).parent
        variables = {**os.environ, "PKG_CONFIG_PATH": f"{libraries}/pkgconfig:{os.environ.get('PKG_CONFIG_PATH', '')}", "GITHUB_WORKSPACE": str(workspace)}
        succeed("meson", "setup", "--buildtype=plain", "build", cwd=workspace / "library", env=variables)
        succeed("ninja", "-C", workspace / "library/build")
        for folder in [workspace, workspace / "library/build", self.root]:
            output = run(workspace / "library/build/tests/t", "--report=github", cwd=folder, env=variables).stdout
            self.assertCountEqual(re.findall(r"^::error (.*?): FAIL", output, re.M), [
                "file=library/common.hpp,line=1,title=a::library/common.hpp:1", "file=library/tests/t.cpp,line=3,title=b::library/tests/t.cpp:3"])

    def test_xmllint_accepts_junit(self):
        self.validate(self.root / "r.junit")
        root = xml.parse(self.root / "r.junit").getroot()
        self.assertEqual([root.get(name) for name in ["tests", "failures", "errors"]], ["9", "1", "1"])
        self.assertEqual([len(root.findall(f".//{tag}")) for tag in ["skipped", "rerunFailure", "flakyFailure"]], [5, 1, 1])
        for path in [".//failure", ".//error", ".//testcase/system-out", ".//testcase/system-err", "testsuite/system-out"]:
            self.assert_survives(root.find(path).text)

    def test_prove_reads_tap(self):
        output = run("prove", "--verbose", "--exec", "cat", self.root / "r.tap").stdout
        self.assertIn("Failed 2/9 subtests", output)
        self.assertIn("less 5 skipped subtests: 2 okay", output)
        self.assertNotIn("Parse errors", output)
        self.assertIn("All tests successful", succeed("prove", "--exec", "", self.built / "subject", "::", "--report", "tap", "Entry*"))

    def test_each_json_line_is_an_event_whose_id_selects_its_test(self):
        header, *events = [json.loads(line) for line in self.text("json").split("\n") if line]
        self.assertEqual(header["format"], 1)
        tests = [event for event in events if event["event"] == "test_finished"]
        self.assertEqual(sorted(test["status"] for test in tests), ["failed", "flaky", "passed"] + ["skipped"] * 5)
        self.assertIn("lock_waited", [event["event"] for event in events])
        for test in tests:
            self.assertEqual(succeed(self.built / "subject", "--list-arguments", test["id"]), test["id"] + "\n")

    def test_the_trace_is_json_whose_slices_nest(self):
        self.assertTrue(self.text("trace").startswith('[{"'))
        events = json.loads(self.text("trace"))
        slices = [(e["tid"], round(e["ts"] * 1000), round(e["ts"] * 1000) + round(e["dur"] * 1000)) for e in events if e["ph"] == "X"]
        self.assertGreater(len(slices), 15)
        self.assertEqual([(a, b) for a in slices for b in slices if a[0] == b[0] and a[1] < b[1] < a[2] < b[2]], [])
        self.assertEqual({e["tid"] for e in events if e["name"] == "thread_name"}, {thread for thread, _, _ in slices})

    def test_a_click_on_a_failed_cell_shows_its_message(self):
        page = self.root / "report.html"
        page.write_text(self.text("html"))
        with Browser() as browser:
            browser.open(page)
            details = []
            for position in range(browser.script("return document.querySelectorAll('#grids [data-status=failed]').length")):
                browser.script(f"document.querySelectorAll('#grids [data-status=failed]')[{position}].classList.add('n{position}')")
                browser.click(f".n{position}")
                details.append(browser.text("#detail"))
        (detail,) = [text for text in details if "FAIL: the message" in text]
        self.assert_survives(detail)

    def test_32_ctest_processes_report_into_one_folder(self):
        folder = self.root / "made" / "on demand"
        output = succeed(CTEST, "--test-dir", self.built, "-j32", "-R", "^Entry", env={**os.environ, "ARGOSY_REPORT": f"junit={folder}/"})
        self.assertRegex(output, "100% tests passed(, 0 tests failed)? out of 32")
        files = list(folder.iterdir())
        self.validate(*files)
        self.assertEqual(len({xml.parse(file).find(".//testcase").get("classname") for file in files}), 32)


if __name__ == "__main__":
    unittest.main()
