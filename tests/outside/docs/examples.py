"""Builds the C++ examples of the manual against an installed Argosy."""

import re
from collections import Counter
from pathlib import Path

from docs.pages import Block
from support.project import Project

COMBINED = "combined"


def build_examples(project: type[Project], examples: list[Block]) -> Path:
    """Returns a folder with a program for each example that has a file name, and the program COMBINED for the rest.

    Linking takes as long as compiling, so the examples without a file name share one program. An example with a main()
    of its own cannot, and becomes the program `own_main`.
    """
    files: dict[str, str] = {}
    for number, example in enumerate(examples):
        name = example.file_name or ("own_main.cpp" if "int main(" in example.text else f"{COMBINED}-{number}.cpp")
        assert name not in files, f"two examples are called {name}"
        files[name] = example.text
    combined = [name for name in files if name.startswith(COMBINED)]
    types = Counter(found for name in combined for found in re.findall(r"^struct (\w+)[^:\n]*(?: : .*)? \{", files[name], re.M))
    assert max(types.values()) == 1, f"two examples define {types.most_common(1)[0][0]}, and the linker would mix them up"

    lists = "cmake_minimum_required(VERSION 3.21)\nproject(manual CXX)\nfind_package(argosy REQUIRED)\nfind_package(GTest CONFIG REQUIRED)\n"
    lists += f"add_executable({COMBINED} {' '.join(combined)})\ntarget_link_libraries({COMBINED} PRIVATE argosy::main GTest::gmock)\n"
    for name in sorted(files.keys() - set(combined)):
        library = "argosy::argosy" if "int main(" in files[name] else "argosy::main"
        lists += f"add_executable({Path(name).stem} {name})\ntarget_link_libraries({Path(name).stem} PRIVATE {library})\n"
    return project.build(project.write("examples", {**files, "CMakeLists.txt": lists}))
