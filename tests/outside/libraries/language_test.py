"""Checks every kind of operand and printer, and the standard library's types. It needs nothing but the compiler."""

import unittest

from sweep import Sweep

from support.project import COMPILER, run


def newest_standard():
    """Returns the flag for the newest version of C++ that the compiler knows."""
    return next(flag for flag in ["-std=c++2c", "-std=c++2b"] if run(*COMPILER, flag, "-fsyntax-only", "-xc++", "/dev/null").returncode == 0)


class Language(Sweep):
    def test_operands(self):
        # With Clang, even a plain `if` calls the operator of a packed member at its misaligned address.
        self.sweep("operands", "-fno-sanitize=alignment")

    def test_printers(self):
        self.sweep("printers")

    def test_the_standard_library(self):
        self.sweep("standard", newest_standard())

    def test_a_program_keeps_its_own_message_macros(self):
        source = self.write("sources", {"own.cpp": """
            #define CHECK_MESSAGE(condition, text) count += (condition)
            #define REQUIRE_MESSAGE(condition, text) count += 2 * (condition)
            #include <argosy/argosy.hpp>
            TEST_CASE("counts") {
              int count = 0;
              CHECK_MESSAGE(true, "a" << 1);
              REQUIRE_MESSAGE(true, "a" << 1);
              ARGOSY_CHECK_MESSAGE(count == 3, "a", 1);
            }"""}) / "own.cpp"
        self.assertIn("1 passed, 0 failed", run(self.compile(source, "-Werror")).stdout)


if __name__ == "__main__":
    unittest.main()
