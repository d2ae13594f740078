"""Checks which files may include which others, so that the layers of docs/architecture.md stay apart."""

import re
import unittest
from collections import Counter
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
SOURCES = CHECKOUT / "src"
PUBLIC = CHECKOUT / "include"

# A folder of src/ may include only from itself and from the folders before it in this list.
FOLDERS = ["platform", "text", "events", "results", "scope", "check", "context", "fixtures", "registry", "plan", "schedule",
           "lifecycle", "recovery", "workers", "report", "settings", "integrations", "cli"]
# These public headers connect Argosy to another library. A user who includes one of them has chosen that library.
ADAPTERS = {"argosy/fmt.hpp": ("fmt/",), "argosy/gmock.hpp": ("gmock/", "gtest/")}
DEPENDENCIES = ("fmt/", "CLI/", "nlohmann/")


def includes(folder, pattern="**/*.[ch]pp"):
    """Returns a pair for each #include line: the path of the file within `folder`, and the name that it includes."""
    # A name with a space is no file, but a message with which a header stops the compiler.
    pairs = [(file.relative_to(folder).as_posix(), name) for file in sorted(folder.glob(pattern))
             for name in re.findall(r'^\s*#\s*include\s*[<"]([^>" ]+)[>"]', file.read_text(), re.M)]
    assert pairs, f"No file that matches {folder / pattern} includes anything."
    return pairs


def top_folder(path):
    return path.partition("/")[0]


def is_standard(name):
    """The headers of the C++ standard library have neither a folder nor an extension."""
    return re.fullmatch(r"[a-z_]+", name) is not None


def is_public(name):
    return name.startswith("argosy/")


def is_internal(name):
    return top_folder(name) in FOLDERS and ".." not in name


class Layout(unittest.TestCase):
    def assert_none(self, pairs):
        if pairs:
            self.fail("\n" + "\n".join(f"{file} includes {name}" for file, name in pairs))

    def test_each_folder_of_src_has_a_place_in_the_order(self):
        self.assertCountEqual([path.name for path in SOURCES.iterdir() if path.is_dir()], FOLDERS)

    def test_each_folder_of_unit_tests_is_named_after_a_folder_of_src(self):
        folders = {file.relative_to(CHECKOUT / "tests").parts[0] for file in (CHECKOUT / "tests").glob("*/**/*.cpp")}
        self.assertEqual(folders - set(FOLDERS), {"outside", "support"})

    def test_a_folder_includes_only_from_those_before_it(self):
        self.assert_none([(file, name) for file, name in includes(SOURCES)
                          if is_internal(name) and FOLDERS.index(top_folder(name)) > FOLDERS.index(top_folder(file))])

    def test_only_the_folder_of_a_system_includes_system_headers(self):
        """This also rejects an include with a relative path, which would escape the check of the order."""
        self.assert_none([(file, name) for file, name in includes(SOURCES) if not re.match(r"platform/\w+/", file)
                          and not (is_standard(name) or is_public(name) or is_internal(name) or name.startswith(DEPENDENCIES))])

    def test_only_the_folder_of_a_system_includes_the_headers_in_it(self):
        self.assert_none([(file, name) for file, name in includes(SOURCES)
                          if (system := re.match(r"platform/\w+/", name)) and not file.startswith(system[0])])

    def test_public_headers_include_no_dependency(self):
        self.assert_none([(file, name) for file, name in includes(PUBLIC) if name in ADAPTERS
                          or not (is_standard(name) or is_public(name) or name.startswith(ADAPTERS.get(file, ())))])

    def test_no_two_headers_define_a_type_of_the_same_name(self):
        """Most types share one namespace, and the linker would silently merge the members of two with the same name."""
        definition = re.compile(r"^(?:struct|class) (?:ARGOSY_DETAIL_API )?(\w+)(?: [^;\n]*)? \{", re.M)
        headers = [*PUBLIC.glob("**/*.hpp"), *SOURCES.glob("**/*.hpp")]
        counts = Counter(name for header in headers for name in set(definition.findall(header.read_text())))
        self.assertIn("TestContext", counts)
        self.assertEqual([name for name, count in counts.items() if count > 1], [])


if __name__ == "__main__":
    unittest.main()
