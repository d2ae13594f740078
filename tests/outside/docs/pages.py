"""Reads the code blocks of the manual, and compares the output that a page shows with real output.

The conventions of the pages are in CONTRIBUTING.md, under "Changing the manual".
"""

import re
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
PAGES = [CHECKOUT / "README.md", CHECKOUT / "CONTRIBUTING.md", *sorted((CHECKOUT / "docs").glob("*.md"))]

# What differs from one run to the next. The padding before a duration depends on the duration's length.
VARYING = [
    r" *\b\d+(\.\d+)? (ns|µs|us|ms|s|sec)\b",
    r'(?<=_ns":)\d+|(?<=_ms":)\d+',
    r'(?<= time=")[^"]*|(?<= timestamp=")[^"]*',
]


@dataclass
class Block:
    language: str
    attributes: list[str]
    text: str

    @property
    def file_name(self) -> str | None:
        """The name in a first line such as `// store.hpp` or `# CMakeLists.txt`."""
        match = re.match(r"(?://|#) (\w+\.(?:cpp|hpp|txt|properties))\n", self.text)
        return match[1] if match else None

    def commands(self) -> list[tuple[str, str]]:
        """Each command of a console block, with the output that is shown below it."""
        return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", self.text, re.M)

    def changes(self) -> list[tuple[str, str, str]]:
        """The file, the old text and the new text of each change in a diff block. A line `--- file` starts a change."""
        def side(lines: str, left_out: str) -> str:
            return "".join(line[1:] + "\n" for line in lines.splitlines() if not line.startswith(left_out))

        found = re.findall(r"^--- (.*)\n((?:(?!--- ).*\n)*)", self.text, re.M)
        assert found, f"this diff names no file:\n{self.text}"
        return [(file, side(lines, "+"), side(lines, "-")) for file, lines in found]

    def apply_to(self, folder: Path) -> None:
        for file, old, new in self.changes():
            text = (folder / file).read_text()
            assert text.count(old) == 1, f"{file} must contain this exactly once:\n{old}"
            (folder / file).write_text(text.replace(old, new))


def blocks(page: Path) -> list[Block]:
    found = re.findall(r"^```(\w+)([^\n]*)\n(.*?)^```$", page.read_text(), re.S | re.M)
    return [Block(language, attributes.split(), text) for language, attributes, text in found]


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.S | re.M)


def stable_lines(output: str) -> list[str]:
    return [re.sub("|".join(VARYING), "<varies>", line.rstrip()) for line in output.strip("\n").splitlines()]


def shows(shown: str, printed: str, any_order: bool = False) -> bool:
    """Whether a page's output is the printed one. A line of three dots stands for any number of lines."""
    # Newer releases of CTest leave these words out of their summary.
    expected, actual = (stable_lines(text.replace(", 0 tests failed", "")) for text in (shown, printed))
    if any_order:
        return sorted(expected) == sorted(actual)
    pattern = "".join(r"(?:.*\n)*" if line.strip() == "..." else re.escape(line) + r"\n" for line in expected)
    return re.fullmatch(pattern, "".join(line + "\n" for line in actual)) is not None
