"""Installs this build of Argosy in a temporary folder, and builds users' projects against it."""

import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
CMAKE = os.environ["TEST_CMAKE"]
CTEST = str(Path(CMAKE).with_name("ctest"))
COMPILER = [os.environ["CXX"], *shlex.split(os.environ["CXXFLAGS"]), "-std=c++20"]
# Most presets choose a linker that is faster than the default one. CMake and Meson read this variable too.
LINKER_FLAGS = shlex.split(os.environ.get("LDFLAGS", ""))
IS_CLANG = "clang" in Path(COMPILER[0]).name
USES_LIBCXX = "-stdlib=libc++" in COMPILER
IS_FROM_CONDA = (Path(COMPILER[0]).parent.parent / "conda-meta").is_dir()


def run(*command, **options):
    """Runs a command to its end. The result's `stdout` has the text of both output streams."""
    return subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace", timeout=1200, **options)


def succeed(*command, **options):
    """Runs a command and returns its output. The test fails if the exit code is not 0."""
    result = run(*command, **options)
    if result.returncode != 0:
        raise AssertionError(f"{command} ended with {result.returncode}:\n{result.stdout}")
    return result.stdout


def with_pkg_config_folder(folder):
    """Returns the environment in which pkg-config looks in this folder first."""
    return {**os.environ, "PKG_CONFIG_PATH": f"{folder}:{os.environ.get('PKG_CONFIG_PATH', '')}"}


def flags_for_system_libraries():
    """Returns the flags with which the compiler finds the system's headers and libraries, after those that came with it.

    A compiler from conda-forge looks only in its own folder.
    """
    if not IS_FROM_CONDA:
        return []
    machine = succeed("g++", "-print-multiarch").strip()
    flags = ["--sysroot=/", f"-L{Path(COMPILER[0]).parent.parent}/lib"]
    return flags + (["-Qunused-arguments"] if IS_CLANG else [f"-idirafter/usr/include/{machine}", f"-B/usr/lib/{machine}"])


class Project(unittest.TestCase):
    """A base for test classes. `root` is the class's temporary folder, and Argosy is installed in `prefix`."""

    linker_flags = LINKER_FLAGS

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="argosy-")
        cls.addClassCleanup(folder.cleanup)
        cls.root = Path(folder.name)
        cls.prefix = cls.root / "prefix"
        succeed(CMAKE, "--install", os.environ["TEST_BUILD"], "--prefix", cls.prefix)

    @classmethod
    def write(cls, folder, files):
        """Writes the files, given as texts by name, to a folder in `root`, and returns that folder."""
        for name, text in files.items():
            path = cls.root / folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return cls.root / folder

    @classmethod
    def configure(cls, source, *options):
        return run(CMAKE, "-S", source, "-B", source / "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={cls.prefix}", *options)

    @classmethod
    def build(cls, source, *options, jobs=1):
        """Configures and builds a CMake project, and returns its build folder."""
        configured = cls.configure(source, *options)
        assert configured.returncode == 0, configured.stdout
        succeed(CMAKE, "--build", source / "build", "--parallel", jobs)
        return source / "build"

    @classmethod
    def compile(cls, source, *flags, package="argosy-main"):
        """Builds a program from one file with pkg-config's flags. They use -I, so warnings in Argosy's headers are shown."""
        folder = next(cls.prefix.glob("**/pkgconfig"))
        libraries = succeed("pkg-config", "--cflags", "--libs", package, env=with_pkg_config_folder(folder))
        program = cls.root / source.stem
        succeed(*COMPILER, *cls.linker_flags, source, *flags, *shlex.split(libraries), f"-Wl,-rpath,{folder.parent}", "-o", program)
        return program
