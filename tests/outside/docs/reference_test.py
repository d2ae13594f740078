"""The API reference builds, has every public name, hides the internal ones, and fails on an undocumented name."""

import html
import os
import re
import shutil
import subprocess
import tempfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]

# Text that each topic's page must have.
TOPICS = {
    "declaring": ["ARGOSY_TEST_CLASS", "ARGOSY_TEST_CASE", "ARGOSY_BEFORE_ALL", "Makes the enclosing class a test class"],
    "options": ["TestOptions", "ClassOptions", "per_argument"],
    "arguments": ["Arguments", "named", "product", "files_in"],
    "checks": ["ARGOSY_CHECK_EVENTUALLY", "ARGOSY_REQUIRE", "ARGOSY_SKIP", "bind"],
    "matchers": ["Matcher", "unordered_elements_are", "within_ulps", "matches_regex"],
    "printing": ["Printer", "to_text"],
    "contexts": ["TestContext", "Map", "Config", "this_test"],
    "fixtures": ["Command", "start_process", "free_port", "temporary_directory", "set_environment"],
    "sharing": ["LockRequest", "keyed_latch", "Semaphore"],
    "interceptors": ["Interceptor", "Phase", "ARGOSY_REGISTER_INTERCEPTOR"],
    "reporters": ["Reporter", "Sink", "ARGOSY_REGISTER_REPORTER"],
    "events": ["TestFinished", "RunFinished", "Failure"],
    "running": ["Defaults", "usable_cores", "ARGOSY_VERSION_MAJOR"],
}

# Declarations without a comment, and the name that Doxygen must report for each.
UNDOCUMENTED = {
    "forgotten_function": "namespace argosy { void forgotten_function(); }",
    "ForgottenClass": "namespace argosy { class ForgottenClass { public: int size; }; }",
    "forgotten_member": "namespace argosy {\n/// Documented.\nstruct Parent { int forgotten_member; };\n}",
    "ARGOSY_FORGOTTEN_MACRO": "#define ARGOSY_FORGOTTEN_MACRO(x) x",
}


def copy_sources(root):
    shutil.copytree(CHECKOUT / "include", root / "include")
    (root / "build").mkdir()
    (root / "docs").mkdir()
    for name in ["Doxyfile", "reference.dox", "reference_layout.xml"]:
        shutil.copy(CHECKOUT / "docs" / name, root / "docs")


def run_doxygen(root):
    """Builds the reference with the project's settings, plus XML output that the tests can query."""
    return subprocess.run(["doxygen", "-"], input="@INCLUDE = docs/Doxyfile\nGENERATE_XML = YES\n", cwd=root, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=600)


def is_documented(node):
    return any("".join(node.find(part).itertext()).strip() for part in ["briefdescription", "detaileddescription"])


class Reference(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="argosy-")
        cls.addClassCleanup(folder.cleanup)
        cls.root = Path(folder.name)
        copy_sources(cls.root)
        cls.build = run_doxygen(cls.root)
        cls.compounds = [compound for file in (cls.root / "build/docs/xml").glob("*.xml")
                         for compound in ElementTree.parse(file).iter("compounddef")]

    def page_text(self, name):
        return html.unescape(re.sub(r"<[^>]*>", "", (self.root / "build/docs/html" / name).read_text("utf-8")))

    def members(self, tag):
        return [member for compound in self.compounds for member in compound.iter(tag)]

    def test_it_builds_without_a_warning(self):
        self.assertEqual((self.build.returncode, self.build.stdout), (0, ""))

    def test_the_main_page_links_to_each_topic_and_each_topic_has_its_names(self):
        main_page = (self.root / "build/docs/html/index.html").read_text("utf-8")
        for topic, names in TOPICS.items():
            with self.subTest(topic):
                self.assertIn(f'href="group__{topic}.html"', main_page)
                text = self.page_text(f"group__{topic}.html")
                self.assertEqual([name for name in names if name not in text], [])

    def test_the_example_on_the_main_page_compiles(self):
        example = re.search(r"@code\n(.*?)/// @endcode", (CHECKOUT / "docs/reference.dox").read_text("utf-8"), re.S)[1]
        self.assertIn("TEST_CLASS", example)
        subprocess.run([os.environ["CXX"], "-std=c++20", f"-I{CHECKOUT}/include", "-fsyntax-only", "-x", "c++", "-"],
                       input=re.sub(r"^/// ?", "", example, flags=re.M), text=True, check=True, timeout=600)

    def test_the_options_are_listed_although_their_classes_are_internal(self):
        self.assertIn("timeout", self.page_text("classargosy_1_1ClassOptions.html"))
        self.assertIn("should_die", self.page_text("classargosy_1_1TestOptions.html"))
        self.assertNotIn("should_die", self.page_text("classargosy_1_1ClassOptions.html"))

    def test_every_public_macro_is_listed(self):
        defined = {name for header in (CHECKOUT / "include").rglob("*.hpp")
                   for name in re.findall(r"^#define (\w+)", header.read_text("utf-8"), re.M)
                   if not name.startswith(("ARGOSY_DETAIL_", "GTEST_"))}
        listed = {member.findtext("name") for member in self.members("memberdef")
                  if member.get("kind") == "define" and is_documented(member)}
        self.assertIn("CHECK", defined)
        self.assertEqual(listed, defined)

    def test_internal_names_have_no_entry(self):
        names = [compound.findtext("compoundname") for compound in self.compounds]
        self.assertIn("argosy::Map", names)
        self.assertEqual([name for name in names if "argosy::detail" in name], [])

    def test_every_public_header_and_enumerator_is_documented(self):
        # Doxygen 1.9 warns about neither, and ignores the macros of a header that has no @file comment.
        files = [compound for compound in self.compounds
                 if compound.get("kind") == "file" and compound.findtext("compoundname").endswith(".hpp")]
        public = {header.name for header in (CHECKOUT / "include").rglob("*.hpp") if header.parent.name != "detail"}
        self.assertEqual(public - {file.findtext("compoundname") for file in files if is_documented(file)}, set())
        enumerators = self.members("enumvalue")
        self.assertIn("flaky", [value.findtext("name") for value in enumerators])
        self.assertEqual([value.findtext("name") for value in enumerators if not is_documented(value)], [])

    def test_an_undocumented_name_fails_the_build(self):
        for name, declaration in UNDOCUMENTED.items():
            with self.subTest(name), tempfile.TemporaryDirectory(prefix="argosy-") as folder:
                root = Path(folder)
                copy_sources(root)
                with (root / "include/argosy/run.hpp").open("a") as header:
                    header.write(declaration + "\n")
                result = run_doxygen(root)
                self.assertNotEqual(result.returncode, 0)
                self.assertRegex(result.stdout, rf"{name}.* is not documented")


if __name__ == "__main__":
    unittest.main()
