"""Tests each way of adding Argosy to a project. One test compiles the whole library again, so only some presets run these."""

import json
import os
import shutil
import unittest
from pathlib import Path
from unittest import mock

from support.project import CHECKOUT, CMAKE, CTEST, USES_LIBCXX, Project, run, succeed, with_pkg_config_folder

CPACK = str(Path(CMAKE).with_name("cpack"))
START = "cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\nenable_testing()\n"
USE = "add_executable(t t.cpp)\ntarget_link_libraries(t PRIVATE argosy::main)\nargosy_discover_tests(t)\n"
SOURCE = '#include <argosy/argosy.hpp>\nTEST_CASE("passes") { CHECK(1 + 1 == 2); }\nTEST_CASE("fails") { CHECK(1 + 1 == 3); }\n'
LAYOUT_FLAGS = "-D_GLIBCXX_USE_CXX11_ABI=0 -fshort-enums -mlong-double-64"
# Each dependency has its folder in /usr/include, and the repository and the tag that CMakeLists.txt fetches.
DEPENDENCIES = {"fmt": ("fmt", "fmtlib/fmt", "9.1.0"), "CLI11": ("CLI", "CLIUtils/CLI11", "v2.1.2"), "nlohmann_json": ("nlohmann", "nlohmann/json", "v3.11.2")}


def commit(folder, tag):
    git = ["git", "-C", folder, "-c", "user.name=tests", "-c", "user.email=tests@localhost"]
    for command in [["init"], ["add", "."], ["commit", "-m", "All"], ["tag", tag]]:
        succeed(*git, *command)


class Packaging(Project):
    def assert_works(self, name, lists, *options):
        build = self.build(self.write(name, {"CMakeLists.txt": START + lists + USE, "t.cpp": SOURCE}), *options, jobs=2)
        output = run(CTEST, "--test-dir", build).stdout
        self.assertRegex(output, r"fails \.*\*+Failed(.|\n)*passes \.* +Passed(.|\n)*1 tests failed out of 2")
        return build

    def assert_found_in(self, name, prefix):
        build = self.assert_works(name, "find_package(argosy 0.1 REQUIRED)\n", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.assertIn(f"argosy_DIR:PATH={prefix}", (build / "CMakeCache.txt").read_text())
        return build

    def assert_works_with_meson(self, name, prefix):
        source = self.write(name, {"t.cpp": SOURCE + 'TEST_CASE("skips") { SKIP(); }\n', "meson.build": """
            project('user', 'cpp', default_options: ['cpp_std=c++20'])
            t = executable('t', 't.cpp', dependencies: dependency('argosy-main'))
            foreach name : ['passes', 'fails', 'skips']
              test(name, t, args: [name, '--skip-exit-code=77'])
            endforeach
        """})
        variables = with_pkg_config_folder(next(prefix.glob("**/pkgconfig")))
        succeed("meson", "setup", "build", cwd=source, env=variables)
        self.assertRegex(run("meson", "test", "-C", "build", cwd=source, env=variables).stdout, r"Ok: +1 (.|\n)*\nFail: +1 (.|\n)*Skipped: +1 ")

    def test_an_installed_tree_can_be_moved(self):
        succeed(CMAKE, "--install", os.environ["TEST_BUILD"], "--prefix", self.root / "before")
        moved = (self.root / "before").rename(self.root / "moved")
        self.assert_found_in("from moved", moved)
        self.assert_works_with_meson("meson", moved)

    def test_the_deb_and_the_archive_can_be_used(self):
        succeed(CPACK, "--config", Path(os.environ["TEST_BUILD"]) / "CPackConfig.cmake", "-B", self.root / "packages")
        (deb,), (archive,) = (self.root / "packages").glob("*.deb"), (self.root / "packages").glob("*.tar.gz")
        # With libc++, the library is built with the headers of fmt alone.
        self.assertEqual("libfmt-dev" in succeed("dpkg-deb", "--field", deb, "Depends"), not USES_LIBCXX)
        succeed("dpkg-deb", "--extract", deb, self.root / "deb")
        self.assert_found_in("from deb", self.root / "deb/usr")
        shutil.unpack_archive(archive, self.root / "archive")
        self.assert_found_in("from archive", next((self.root / "archive").iterdir()))

    def test_a_subproject_leaves_its_parent_alone_and_uses_its_fmt(self):
        """This test only reads the commands of the build. The test of FetchContent compiles Argosy as a subproject."""
        own_fmt = "add_library(fmt INTERFACE)\nadd_library(fmt::fmt ALIAS fmt)\ntarget_link_libraries(fmt INTERFACE -lfmt -Wl,--defsym=parents_fmt=0)\n"
        source = self.write("parent", {"CMakeLists.txt": START + own_fmt + f'add_subdirectory("{CHECKOUT}" argosy)\n' + USE, "t.cpp": SOURCE})
        configured = self.configure(source, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.assertEqual(configured.returncode, 0, configured.stdout)
        build = source / "build"
        link = succeed("ninja", "-C", build, "-t", "commands", "t").splitlines()[-1]
        self.assertRegex(link, r"libargosy-main\.a .*libargosy\.a .*-lfmt .*parents_fmt")
        self.assertNotIn("libfmt", link)
        command = next(entry["command"] for entry in json.loads((build / "compile_commands.json").read_text()) if entry["file"].endswith("/t.cpp"))
        self.assertNotRegex(command, r" -W|/src\b| -D")
        cache = (build / "CMakeCache.txt").read_text()
        self.assertIn("CMAKE_BUILD_TYPE:STRING=\n", cache)
        self.assertNotRegex(cache, r"BUILD_TESTING|BUILD_SHARED_LIBS|\bCPACK_|CMAKE_INSTALL_LIBDIR")
        succeed(CMAKE, "--install", build, "--prefix", self.root / "parents prefix")
        self.assertFalse((self.root / "parents prefix").exists())

    def make_repositories(self):
        """Returns a repository of Argosy, and the environment variables with which Git finds those of its dependencies."""
        clone = self.root / "argosy.git"
        for name in ["cmake", "include", "src"]:
            shutil.copytree(CHECKOUT / name, clone / name)
        for name in ["CMakeLists.txt", "LICENSE"]:
            shutil.copy(CHECKOUT / name, clone)
        commit(clone, "v0.1.0")
        # Git is redirected to local repositories, which hold the system's headers under the pinned tags.
        for headers, repository, tag in DEPENDENCIES.values():
            shutil.copytree(f"/usr/include/{headers}", self.root / f"hub/{repository}.git/include/{headers}")
            commit(self.root / f"hub/{repository}.git", tag)
        redirect = {"GIT_ALLOW_PROTOCOL": "file", "GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": f"url.file://{self.root}/hub/.insteadOf",
                    "GIT_CONFIG_VALUE_0": "https://github.com/"}
        return clone, redirect

    def test_fetched_as_a_shared_library_with_fetched_dependencies_and_another_layout_of_types(self):
        """Compiling Argosy takes most of this script's time, so one build has all that differs from the build under test."""
        clone, redirect = self.make_repositories()
        lists = f"""
            include(FetchContent)
            FetchContent_Declare(argosy GIT_REPOSITORY file://{clone} GIT_TAG v0.1.0)
            FetchContent_MakeAvailable(argosy)
            target_compile_definitions(argosy PUBLIC _GLIBCXX_DEBUG)
            add_executable(same "{CHECKOUT}/tests/outside/compiling/type_layout_subject.cpp")
            target_link_libraries(same PRIVATE argosy::main)
            file(WRITE "${{CMAKE_BINARY_DIR}}/forgotten.cpp" "#include <argosy/error.hpp>\\n")
            add_executable(forgotten EXCLUDE_FROM_ALL "${{CMAKE_BINARY_DIR}}/forgotten.cpp")
            target_link_libraries(forgotten PRIVATE argosy::main)
            target_compile_options(forgotten PRIVATE -U_GLIBCXX_DEBUG -D_GLIBCXX_USE_CXX11_ABI=1 -fno-short-enums -mlong-double-80)
        """
        flags = f"{os.environ['CXXFLAGS']} {LAYOUT_FLAGS}"
        with mock.patch.dict(os.environ, redirect, CXXFLAGS=flags):
            build = self.assert_works("fetching", lists, "-DBUILD_SHARED_LIBS=ON", "-DARGOSY_INSTALL=ON", "-DARGOSY_TWO_UNITS=ON",
                                      *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in DEPENDENCIES))
            self.assert_only_the_same_layout_works(build)
        self.assertIn("argosy_fmt-src/include", (build / "build.ninja").read_text())
        libraries = succeed("ldd", build / "t")
        self.assertIn("libargosy.so", libraries)
        self.assertNotIn("libfmt", libraries)

        succeed(CMAKE, "--install", build, "--prefix", self.root / "shared before")
        moved = (self.root / "shared before").rename(self.root / "shared")
        with mock.patch.dict(os.environ, CXXFLAGS=flags):
            self.assertIn("1 passed", succeed(self.assert_found_in("from shared", moved) / "t", "passes", "--forks=1"))
        # A definition of the target reaches the users of the CMake package, but not those of pkg-config.
        with mock.patch.dict(os.environ, CXXFLAGS=f"{flags} -D_GLIBCXX_DEBUG"):
            self.assert_works_with_meson("shared meson", moved)

    def assert_only_the_same_layout_works(self, build):
        for mode in [[], ["--forks=2"]]:
            self.assertIn("2 passed, 0 failed", succeed(build / "same", "-D", "test.pause=1500ms", *mode))
        refused = run(CMAKE, "--build", build, "--target", "forgotten")
        self.assertNotEqual(refused.returncode, 0)
        names_of_libstdcxx = [] if USES_LIBCXX else ["without_D_GLIBCXX_DEBUG", "without_D_GLIBCXX_USE_CXX11_ABI_0"]
        for name in [*names_of_libstdcxx, "without_fshort_enums", "with_mlong_double_80"]:
            self.assertIn(f"argosy_must_be_built(argosy::detail::{name})", refused.stdout)

    def test_a_fetched_fmt_and_another_layout_each_use_only_the_headers_of_fmt(self):
        """The build above has both reasons, so it would not show that one of them is ignored."""
        fetched = ["-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON", "-DFETCHCONTENT_SOURCE_DIR_FMT=/usr"]
        for flags, options, is_header_only in [("", [], False), ("-D_GLIBCXX_USE_CXX11_ABI=0", [], True), ("-mlong-double-64", [], True), ("", fetched, True)]:
            with self.subTest(flags=flags, options=options):
                succeed(CMAKE, "-S", CHECKOUT, "--preset", "release", "-B", self.root / "headers", f"-DCMAKE_CXX_FLAGS={flags}", *options)
                self.assertEqual("-DFMT_HEADER_ONLY" in (self.root / "headers/compile_commands.json").read_text(), is_header_only)

    def test_a_missing_dependency_comes_from_local_sources_or_says_what_to_install(self):
        for package, debian in [("fmt", "libfmt-dev"), ("CLI11", "libcli11-dev"), ("nlohmann_json", "nlohmann-json3-dev")]:
            words = [CMAKE, "-S", CHECKOUT, "--preset", "release", "-B", self.root / package, f"-DCMAKE_DISABLE_FIND_PACKAGE_{package}=ON"]
            result = run(*words, "-DARGOSY_FETCH_DEPENDENCIES=OFF")
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(f"apt-get install {debian}", " ".join(result.stdout.split()))
            succeed(*words, "-DARGOSY_FETCH_DEPENDENCIES=ON", f"-DFETCHCONTENT_SOURCE_DIR_{package.upper()}=/usr")


if __name__ == "__main__":
    unittest.main()
