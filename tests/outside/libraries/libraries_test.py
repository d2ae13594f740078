"""Puts the central types of real libraries through checks, CAPTURE, matchers and arguments, and verifies the messages."""

import shlex
import unittest

from sweep import Sweep

from support.project import succeed

# The pkg-config packages that each source file needs.
PACKAGES = {
    "abseil": ["absl_flat_hash_map", "absl_statusor", "absl_cord", "absl_time", "absl_int128"],
    "boost": [],
    "eigen": ["eigen3"],
    "formatters": ["fmt"],
    "glm": [],
    "gmp": ["gmpxx"],
    "json": [],
    "pugixml": ["pugixml"],
    "qt": ["Qt5Core"],
    "yaml": ["yaml-cpp"],
}


def flags_of(packages):
    """Returns the flags of the packages. Their headers count as system headers, so that their warnings are not shown."""
    flags = shlex.split(succeed("pkg-config", "--cflags", "--libs", *packages)) if packages else []
    return ["-isystem" + flag[2:] if flag.startswith("-I") else flag for flag in flags]


class Libraries(Sweep):
    def test_each_library(self):
        for name, packages in PACKAGES.items():
            with self.subTest(name):
                self.sweep(name, "-fPIC", *flags_of(packages))


if __name__ == "__main__":
    unittest.main()
