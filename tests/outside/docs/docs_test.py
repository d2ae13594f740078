"""The examples in the README and the manual compile, and print what the pages show."""

import json
import os
import re
import resource
import unittest
from pathlib import Path

from docs.examples import COMBINED, build_examples
from docs.pages import CHECKOUT, PAGES, blocks, shows
from support.project import CMAKE, Project, run, succeed

# These pages tell the reader to make a CMake project, and the test makes it in the same way.
PROJECT_PAGES = [CHECKOUT / "README.md", CHECKOUT / "docs/tutorial.md"]
# These pages quote parts of Argosy's own sources, which are not programs.
CONTRIBUTOR_PAGES = [CHECKOUT / "CONTRIBUTING.md", CHECKOUT / "docs/architecture.md"]
OTHER_PAGES = [page for page in PAGES if page not in PROJECT_PAGES + CONTRIBUTOR_PAGES]

# With core files on, the example that crashes would end with its signal instead of exit code 1.
resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))


class Manual(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.examples = [block for page in OTHER_PAGES for block in blocks(page) if block.language == "cpp"]
        cls.programs = build_examples(cls, cls.examples)
        home = cls.root / "home"
        home.mkdir()
        (home / ".local").symlink_to(cls.prefix)
        cls.environment = {name: value for name, value in os.environ.items() if not re.match("ARGOSY_|GITHUB_|CLICOLOR|CTEST_", name)}
        cls.environment |= {"HOME": str(home), "CMAKE_GENERATOR": "Ninja", "PATH": f"{Path(CMAKE).parent}:{os.environ['PATH']}"}

    def replay(self, page):
        """Does what a reader does: saves the files, makes the changes and types the commands, in the page's order."""
        folder = self.root / page.stem
        folder.mkdir()
        if page not in PROJECT_PAGES:
            for name in (Path(example.file_name).stem for example in self.examples if example.file_name):
                (folder / name).symlink_to(self.programs / name)
        code = 0
        for block in blocks(page):
            if block.file_name:
                (folder / block.file_name).write_text(block.text)
            elif block.language == "diff":
                block.apply_to(folder)
            elif block.language == "console":
                for command, shown in block.commands():
                    result = run("bash", "-c", f"(exit {code}); {command}", cwd=folder, env=self.environment)
                    code = result.returncode
                    printed = result.stdout.replace(f"{folder}/", "").replace(f"{self.programs.parent}/", "")
                    self.compare(page, block, command, shown, printed)
                    if shown.strip() == "...":
                        self.assertEqual(code, 0, f"{page.name}: $ {command}\n{printed}")

    def compare(self, page, block, command, shown, printed):
        with self.subTest(page=page.name, command=command):
            self.assertTrue(shows(shown, printed, "any-order" in block.attributes), f"the command prints:\n{printed}")

    def test_each_command_prints_what_its_page_shows(self):
        for page in PROJECT_PAGES + OTHER_PAGES:
            self.replay(page)

    def test_each_example_with_a_file_name_is_run_by_a_page(self):
        commands = "\n".join(command for page in OTHER_PAGES for block in blocks(page) for command, _ in block.commands())
        names = [Path(example.file_name).stem for example in self.examples if example.file_name]
        self.assertEqual([name for name in names if not re.search(rf"\./{name}\b", commands)], [])

    def test_each_example_without_a_file_name_passes(self):
        events = [json.loads(line) for line in succeed(self.programs / COMBINED, "--report=json", env=self.environment).splitlines()]
        results = [event for event in events if event.get("event") == "test_finished"]
        sources = "".join(example.text for example in self.examples if not example.file_name and "int main(" not in example.text)
        declared = {*re.findall(r"^  TEST_CLASS\((\w+)", sources, re.M), *re.findall(r'^TEST_CASE\("([^"]*)"', sources, re.M)}
        self.assertEqual({re.split(r"[<[]", result["class"])[0] for result in results}, declared)
        # These examples show how to skip a test.
        self.assertEqual([(result["id"], result["status"]) for result in results if result["status"] != "passed"],
                         [(id, "skipped") for id in ["Collates/sorts/lite-3", "Dialects/opens_a_file/pg", "Dialects/queries_json/lite",
                                                     "Remote/answers", "Versions/is_new/old"]])
        self.assertEqual(succeed(self.programs / "own_main", env=self.environment).splitlines()[-1], "1 passed, 0 failed, 0 skipped")

    def test_the_page_of_the_command_line_has_each_flag(self):
        flags = set(re.findall(r"^ +(?:-\w,)?(--[a-z-]+)", succeed(self.programs / COMBINED, "--help"), re.M))
        self.assertLessEqual({"--jobs", "--print-config", "--exclude"}, flags)
        self.assertEqual(flags - set(re.findall(r"`(--[a-z-]+)", (CHECKOUT / "docs/command-line.md").read_text())), set())


if __name__ == "__main__":
    unittest.main()
