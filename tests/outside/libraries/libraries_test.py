"""Puts the central types of real libraries through checks, CAPTURE, matchers and arguments, and verifies the messages."""

import shlex
import unittest

from sweep import Sweep

from support.project import USES_LIBCXX, flags_for_system_libraries, succeed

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
# These libraries are compiled for libstdc++, and their sweeps call functions that take its strings or streams.
NEED_LIBSTDCXX = {"abseil", "gmp", "pugixml", "yaml"}
EXTRA_FLAGS = {
    # Debian's Abseil forgets one standard header, and includes another one for which GCC 16 gives a warning.
    "abseil": ["-include", "cstdint", "-Wno-cpp"],
    # Debian's Boost does not know that libc++ has removed std::unary_function.
    "boost": ["-DBOOST_NO_CXX98_FUNCTION_BASE"] if USES_LIBCXX else [],
    "formatters": ["-DFMT_HEADER_ONLY"] if USES_LIBCXX else [],
}


def flags_of(packages):
    """Returns the flags of the packages. Their headers count as system headers, so that their warnings are not shown."""
    flags = shlex.split(succeed("pkg-config", "--cflags", "--libs", *packages)) if packages else []
    return ["-isystem" + flag[2:] if flag.startswith("-I") else flag for flag in flags]


class Libraries(Sweep):
    def test_each_library(self):
        for name, packages in PACKAGES.items():
            with self.subTest(name):
                if USES_LIBCXX and name in NEED_LIBSTDCXX:
                    self.skipTest("The library is compiled for libstdc++.")
                self.sweep(name, "-fPIC", *EXTRA_FLAGS.get(name, []), *flags_for_system_libraries(), *flags_of(packages))


if __name__ == "__main__":
    unittest.main()
