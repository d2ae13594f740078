"""Checks that the public headers work beside the macros of real system headers, and leave those macros unchanged."""

import re
import unittest
from functools import cache

from support.project import CHECKOUT, COMPILER, USES_LIBCXX, Project, flags_for_system_libraries, run, succeed

HERE = CHECKOUT / "tests/outside/compiling"
INCLUDE = CHECKOUT / "include"
HEADERS = {file.relative_to(INCLUDE).as_posix(): file.read_text() for file in sorted(INCLUDE.glob("**/*.hpp"))}
PUBLIC = [name for name in HEADERS if "/detail/" not in name]
BEGIN, END = "argosy/detail/begin_header.hpp", "argosy/detail/end_header.hpp"
WITHOUT_PAIR = ["argosy/printer.hpp", "argosy/version.hpp"]
HIDDEN = set(re.findall(r'push_macro\("(\w+)"\)', HEADERS[BEGIN]))

# MinGW has neither GoogleMock nor fmt.
PUBLIC_FOR_WINDOWS = [name for name in PUBLIC if name not in ("argosy/gmock.hpp", "argosy/fmt.hpp")]
MINGW = ["x86_64-w64-mingw32-g++-posix", "-std=c++20", "-DUNICODE"]
WINDOWS = ["winsock2.h", "windows.h", "windowsx.h", "commctrl.h", "shlobj.h", "tchar.h"]

QT = ["QtCore/QObject"]
X11 = ["X11/Xlib.h", "X11/Xutil.h", "X11/Xatom.h", "X11/Xos.h", "X11/Xresource.h", "X11/XKBlib.h", "X11/keysym.h"]
CURSES = ["curses.h", "form.h", "menu.h", "panel.h", "term.h"]
POSIX = ["arpa/inet.h", "complex.h", "dirent.h", "elf.h", "fcntl.h", "net/if.h", "netdb.h", "regex.h", "signal.h", "sys/ioctl.h",
         "sys/mman.h", "sys/param.h", "sys/queue.h", "sys/stat.h", "sys/sysmacros.h", "sys/wait.h", "syslog.h", "termios.h", "utmp.h"]
# The headers of Qt must come first, because they do not survive the macros of X11 themselves.
LINUX = QT + POSIX + X11 + CURSES


@cache
def linux_flags():
    return ["-fPIC", *flags_for_system_libraries(), *succeed("pkg-config", "--cflags", "Qt5Core").replace("-I", "-isystem").split()]


def including(headers):
    return "".join(f"#include <{header}>\n" for header in headers)


def macros_of(compiler, source):
    """Returns the macros that are defined at the end of `source`. A value starts with "(" if the macro has parameters."""
    output = succeed(*compiler, f"-I{INCLUDE}", "-xc++", "-E", "-dM", "-", input=source)
    return dict(re.findall(r"^#define (\w+)(.*)", output, re.M))


def code_of(text):
    """Returns the text of a header without its comments, literals and includes, and with each macro on one line."""
    return re.sub(r'''//.*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\])'|#include <.*|#undef .*''', " ", text.replace("\\\n", ""))


def macro_bodies(code):
    """Returns what the macros in `code` expand to, without their parameters."""
    bodies = []
    for parameters, body in re.findall(r"^#define \w+(\(.*?\))?(.*)", code, re.M):
        names = re.findall(r"\w+", parameters)
        bodies.append(re.sub(r"\w+", lambda word: " " if word[0] in names else word[0], body))
    return "\n".join(bodies)


def expanded_in(code, macros):
    """Returns the names in `code` that one of `macros` would replace."""
    return {name for name, call in re.findall(r"\b([A-Za-z_]\w*)\s*(?=(\(?))", code)
            if name in macros and (call or not macros[name].startswith("("))}


def included_by(header):
    """Returns `header` and all of Argosy's headers that it includes, directly or not."""
    return {header}.union(*(included_by(name) for name in re.findall(r"#include <(argosy/.*)>", HEADERS[header])))


def clashes(macros):
    """Returns a line for each place in Argosy's headers where one of `macros` would be expanded."""
    unprotected = set().union(*map(included_by, WITHOUT_PAIR))
    lines = []
    for header, text in HEADERS.items():
        code = code_of(text)
        lines += [f"{header} uses {name}" for name in expanded_in(code, macros) if name not in HIDDEN or header in unprotected]
        lines += [f"a macro of {header} uses {name}" for name in expanded_in(macro_bodies(code), macros)]
    return lines


class Names(unittest.TestCase):
    maxDiff = None

    def check_names(self, compiler, system_headers, public_headers, known):
        before = macros_of(compiler, including(system_headers))
        self.assertLessEqual(known, before.keys())
        # Argosy uses some macros on purpose: those of the compiler and the standard library, and SIGTERM.
        theirs = {name: value for name, value in before.items() if not re.match(r"__|_[A-Z]|SIGTERM$", name)}
        self.assertEqual(clashes(theirs), [])

        after = macros_of(compiler, including(system_headers + public_headers))
        self.assertEqual([name for name, value in theirs.items() if after.get(name) != value], [])

    def test_linux_macros_clash_with_nothing_and_stay_unchanged(self):
        self.check_names(COMPILER + linux_flags(), LINUX, PUBLIC, {"Status", "index", "timeout", "lines", "emit", "major"})

    def test_windows_macros_clash_with_nothing_and_stay_unchanged(self):
        self.check_names(MINGW, WINDOWS, PUBLIC_FOR_WINDOWS, {"near", "interface", "GetMessage"})

    def test_min_and_max_of_the_windows_sdk_clash_with_nothing_and_stay_unchanged(self):
        """MinGW's standard library turns these two off, so the test defines them itself."""
        macros = {"min": "(a,b) smaller", "max": "(a,b) larger"}
        self.assertEqual(clashes(macros), [])
        after = macros_of(COMPILER, "".join(f"#define {name}{value}\n" for name, value in macros.items()) + including(["argosy/argosy.hpp"]))
        self.assertEqual({name: after.get(name) for name in macros}, macros)

    def test_the_search_finds_a_clash_in_a_header_and_in_a_macro(self):
        found = clashes({"retries": "(n) n", "argosy_declaration": " 0", "should_stop": " 0"})
        self.assertIn("argosy/options.hpp uses retries", found)
        self.assertIn("argosy/context.hpp uses should_stop", found)
        self.assertIn("a macro of argosy/detail/declare_macros.hpp uses argosy_declaration", found)

    def test_each_public_header_begins_and_ends_with_the_pair(self):
        for header in set(PUBLIC) - set(WITHOUT_PAIR):
            with self.subTest(header):
                lines = [line for line in HEADERS[header].splitlines() if line and not line.startswith("//")]
                self.assertEqual(lines[:2] + lines[-1:], ["#pragma once", f"#include <{BEGIN}>", f"#include <{END}>"])

    def test_each_hidden_macro_is_restored(self):
        self.assertEqual(set(re.findall(r"#undef (\w+)", HEADERS[BEGIN])), HIDDEN)
        self.assertEqual(set(re.findall(r'pop_macro\("(\w+)"\)', HEADERS[END])), HIDDEN)


class Programs(Project):
    def source(self, name, headers):
        """Returns a file with the headers, and then a use of each macro and of each replacement for a name."""
        subjects = [HERE / "every_macro.cpp", HERE / "system_macros_subject.cpp"]
        return self.write("macros", {name: including(headers + subjects)}) / name

    def test_system_headers_before_argosy(self):
        # The adapter for GoogleMock comes first, so that its includes meet the macros.
        source = self.source("before.cpp", POSIX + X11 + CURSES + ["argosy/gmock.hpp"] + PUBLIC)
        libraries = ["-lgmock", "-lgtest", "-DFMT_HEADER_ONLY" if USES_LIBCXX else "-lfmt"]
        program = self.compile(source, "-Wall", "-Wextra", "-Werror", *flags_for_system_libraries(), *libraries)
        self.assertIn("2 passed, 0 failed", succeed(program, "Spellings"))
        self.assertEqual(run(program, "passes its limit", "--report=time-limits").stdout.splitlines()[-1:], ["timed out after 1 ms"])

    def test_qt_before_argosy_and_the_other_system_headers_after_it(self):
        source = self.source("after.cpp", QT + [name for name in PUBLIC if name != "argosy/gmock.hpp"] + LINUX)
        succeed(*COMPILER, *linux_flags(), f"-I{INCLUDE}", "-fsyntax-only", source)

    def test_windows_headers_before_and_after_argosy(self):
        for headers in [WINDOWS + PUBLIC_FOR_WINDOWS, PUBLIC_FOR_WINDOWS + WINDOWS]:
            succeed(*MINGW, f"-I{INCLUDE}", "-fsyntax-only", self.source("windows.cpp", headers))


if __name__ == "__main__":
    unittest.main()
