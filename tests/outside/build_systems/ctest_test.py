"""Tests argosy_discover_tests with the real CTest."""

import itertools
import json
import os
import re
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support.project import CHECKOUT, CMAKE, CTEST, Project, run, succeed
from support.runs import assert_locks_held

START = "cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\nenable_testing()\nfind_package(argosy REQUIRED)\n"
PROGRAM = f'add_executable(t "{CHECKOUT}/tests/outside/build_systems/ctest_subject.cpp")\ntarget_link_libraries(t PRIVATE argosy::argosy)\n'
ODD = r'-a, b; [c ("d") \\ $e ${f} $<g> # ]=] ]==]'


class CTest(Project):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.source = cls.write("a project", {"CMakeLists.txt": START + PROGRAM})
        cls.built = cls.build(cls.source)

    def setUp(self):
        self.journal = Path(tempfile.mkdtemp(dir=self.root)) / "journal"
        self.journal.touch()

    def notes(self):
        """Returns the lines that the test program has written to its journal, without their process ids."""
        return [line.partition(" ")[2] for line in self.journal.read_text().splitlines()]

    def discover(self, arguments, *options, more=""):
        """Configures the project again with these arguments for argosy_discover_tests, and `more` code before that call."""
        self.write("a project", {"CMakeLists.txt": f"{START}{PROGRAM}{more}argosy_discover_tests(t {arguments})\n"})
        for cache in self.built.glob("argosy-tests/*-entries.cmake"):
            cache.unlink()
        return self.configure(self.source, *options)

    def ctest(self, *words, build=None, **variables):
        return run(CTEST, "--test-dir", build or self.built, *words, env={**os.environ, "JOURNAL": str(self.journal), **variables})

    def entries(self, *words, **options):
        """Returns the properties of each selected entry, by the entry's name."""
        tests = json.loads(self.ctest("--show-only=json-v1", *words, **options).stdout)["tests"]
        return {test["name"]: {item["name"]: item["value"] for item in test.get("properties", [])} for test in tests}

    def results(self, *words, **options):
        """Runs CTest, and returns the result of each entry by the entry's name."""
        output = self.ctest(*words, **options).stdout
        return dict(re.findall(r"Test +#\d+: (.*?) \.* *\**(Passed|Failed|Skipped|Not Run)", output))

    def assert_all_pass(self, count, *words):
        self.assertRegex(self.ctest(*words).stdout, rf"\n100% tests passed(, 0 tests failed)? out of {count}\n")

    def test_an_entry_for_each_class_runs_none_of_the_users_code(self):
        self.discover("")
        entries = self.entries()
        self.assertEqual(list(entries), [ODD, "Locks", "Matrix", "Readers", "Skips", "SkipsAndFails", "only in Debug"])
        self.assertEqual(self.notes(), ["start"])
        self.assertEqual((entries["Matrix"]["LABELS"], entries["Matrix"]["PROCESSORS"]), (["db", "slow;%5Bodd"], 2))
        self.assertTrue(entries["Locks"]["RUN_SERIAL"])
        self.assertEqual(self.results("-R", "^Skips"), {"Skips": "Skipped", "SkipsAndFails": "Failed"})

    def test_an_entry_for_each_argument_and_for_each_test(self):
        self.discover("GRANULARITY argument")
        self.assertEqual(list(self.entries("-L", "db")), ["Matrix/*/a", "Matrix/*/b", "Matrix/*/c"])
        self.discover("GRANULARITY test")
        self.assertEqual(list(self.entries("-L", "slow")), ["Matrix/writes/a", "Matrix/writes/b", "Matrix/writes/c"])
        self.assertEqual(self.results("-R", "^SkipsAnd"), {
            "SkipsAndFails/passes": "Passed", "SkipsAndFails/skips": "Skipped", "SkipsAndFails/fails": "Failed", "SkipsAndFails/off": "Not Run"})

    def test_odd_names_each_run_their_own_test(self):
        for granularity, count in [("class", 1), ("argument", 8), ("test", 8)]:
            with self.subTest(granularity):
                self.journal.write_text("")
                self.discover(f"GRANULARITY {granularity}")
                self.assert_all_pass(count, "-R", "^-a")
                ran = [text for text in self.notes() if text.startswith("odd")]
                self.assertEqual((len(ran), len(set(ran))), (8, 8))

    def test_ctest_keeps_the_locks_and_32_entries_report_into_one_folder(self):
        self.discover("GRANULARITY test XML_OUTPUT_DIR reports")
        self.assert_all_pass(32, "-j32", "-L", "locks")
        assert_locks_held(self.notes())
        cases = [ElementTree.parse(file).find(".//testcase").get("name") for file in (self.built / "reports").iterdir()]
        self.assertEqual(len(set(cases)), 32)
        self.assert_all_pass(2, "-j2", "-R", "^Readers")

    def test_each_keyword_has_its_effect(self):
        (self.built / "else where").mkdir(exist_ok=True)
        self.discover("""TEST_PREFIX "p;[." TEST_FILTER */reads/b Skips EXTRA_ARGS -D "user.key=a;[ b$<1:!>" --exclude Locks
                         WORKING_DIRECTORY "else where" PROPERTIES LABELS "x;y" TIMEOUT 99 ENVIRONMENT "WORD=?;SUPPLIER=" """)
        entries = self.entries(SUPPLIER="would fail, but for the property")
        self.assertEqual(list(entries), ["p;[.Matrix", "p;[.Skips"])
        self.assertEqual((entries["p;[.Matrix"]["LABELS"], entries["p;[.Matrix"]["TIMEOUT"]), (["db", "x", "y"], 99))
        self.assertEqual(self.ctest().returncode, 0)
        self.assertEqual([text for text in self.notes() if text.startswith("Matrix")], ["Matrix/reads/b a;[ b!? in else where"])

    def test_entries_with_the_same_name_keep_their_own_properties(self):
        self.discover("TEST_FILTER SkipsAndFails/fails", more="argosy_discover_tests(t TEST_FILTER SkipsAndFails/off)\n")
        self.assertEqual(self.results(), {"SkipsAndFails": "Not Run", "SkipsAndFails (t)": "Failed"})

    def test_bad_arguments_are_refused(self):
        for arguments, text in [("GRANULARITI test", 'unknown keyword "GRANULARITI"'), ("GRANULARITY suite", "expected class, argument or test"),
                                ("EXTRA_ARGS --jobs 2 PREFIX x", 'unknown keyword "PREFIX"'), ("TEST_PREFIX", "TEST_PREFIX needs a value"),
                                ("PROPERTIES TIMEOUT 5 GRANULARTY test", 'unknown keyword "GRANULARTY"'), ("PROPERTIES TIMEOUT", "TIMEOUT needs a value"), ("DISCOVERY_TIMEOUT soon", "expected seconds")]:
            result = self.discover(arguments)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(text, " ".join(result.stdout.split()))

    def test_the_listing_is_cached_until_the_program_changes(self):
        self.discover("GRANULARITY argument")
        self.assertEqual(self.entries(), self.entries())
        self.assertEqual(self.notes(), ["start", "supplier"])
        os.utime(self.built / "t")
        self.entries()
        self.assertEqual(self.notes().count("supplier"), 2)

    def test_a_changed_variable_or_settings_file_renews_the_listing(self):
        for words, name in [("", "argosy.properties"), ("EXTRA_ARGS --config own", "own")]:
            self.discover(words)
            (self.built / name).write_text("exclude = Matrix")
            self.assertNotIn("Matrix", self.entries())
            (self.built / name).write_text("")
            self.assertIn("Matrix", self.entries())
        self.assertNotIn("Matrix", self.entries(ARGOSY_EXCLUDE="Matrix"))
        self.assertIn("Matrix", self.entries())

    def test_a_failure_while_listing_is_a_failing_entry_and_is_not_cached(self):
        self.discover("GRANULARITY argument TEST_FILTER Matrix Skips")
        result = self.ctest("--output-on-failure", SUPPLIER="broken")
        self.assertRegex(result.stdout, r"could not list its tests(.|\n)*REQUIRE\(variable")
        self.assertEqual(self.results(SUPPLIER="broken"), {"t (discovery)": "Failed", "Matrix": "Failed", "Skips": "Skipped"})
        self.assertEqual(len(self.entries()), 4)
        self.discover("TEST_FILTER Mistyped")
        self.assertEqual(self.results(), {"t (discovery)": "Failed"})

    def test_a_failed_discovery_fails_every_selection_with_its_cause(self):
        # The first call and the plain entry work, so a selection can find passing entries or none.
        working = "argosy_discover_tests(t TEST_PREFIX good. TEST_FILTER Matrix)\nadd_test(NAME plain COMMAND true)\n"
        self.discover("GRANULARITY argument TEST_FILTER Matrix PROPERTIES ENVIRONMENT SUPPLIER=broken", more=working)
        for words in [["-L", "db"], ["-L", "none"], ["--label-regex", "db"], ["-R", "good"], ["-R", "plain"], ["-R", "none"], ["--tests-regex", "good"],
                      ["-I", "1,1"], ["-R", "good", "-E", "other"], ["-R", "good|é|\\[", "-LE", "slow"], ["--rerun-failed"]]:
            with self.subTest(words):
                result = self.ctest(*words)
                self.assertNotEqual(result.returncode, 0, result.stdout)
                self.assertRegex(result.stdout, r"could not list its tests(.|\n)*REQUIRE\(variable")

        for words in [[], ["-j2"], ["-LE", "none"], ["-E", "none"]]:
            self.assertEqual(self.results(*words), {"plain": "Passed", "good.Matrix": "Passed", "t (discovery)": "Failed", "Matrix": "Failed"})
        self.assertEqual(self.results("-R", "good", "-E", "discovery"), {"good.Matrix": "Passed"})

    def test_a_failed_discovery_fails_a_selection_in_a_preset_or_a_dashboard_script(self):
        self.discover("TEST_FILTER Mistyped")
        presets = {"version": 3, "configurePresets": [{"name": "p", "binaryDir": "build"}],
                   "testPresets": [{"name": "p", "configurePreset": "p", "filter": {"include": {"label": "db"}}}]}
        script = f"""set(CTEST_SOURCE_DIRECTORY "{self.source}")\nset(CTEST_BINARY_DIRECTORY "{self.built}")
                     ctest_start(Experimental)\nctest_test(INCLUDE_LABEL db)\n"""
        self.write("a project", {"CMakePresets.json": json.dumps(presets), "dashboard.cmake": script})
        for words in [["--preset", "p"], ["-S", "dashboard.cmake"]]:
            with self.subTest(words):
                result = run(CTEST, *words, cwd=self.source, env={**os.environ, "JOURNAL": str(self.journal)})
                self.assertNotEqual(result.returncode, 0, result.stdout)
                self.assertRegex(result.stdout, r"could not list its tests(.|\n)*Mistyped")

    def test_an_entry_fails_if_a_test_ends_the_process_with_code_0(self):
        for arguments in ["", "EXTRA_ARGS --no-capture", "PROPERTIES FAIL_REGULAR_EXPRESSION other"]:
            self.discover(f"TEST_FILTER Matrix Skips {arguments}")
            for way in ["_exit", "_Exit", "exec"]:
                with self.subTest(arguments=arguments, way=way):
                    self.assertEqual(self.results(END=way), {"Matrix": "Passed", "Skips": "Failed"})
            self.assertEqual(self.results(END="not at all"), {"Matrix": "Passed", "Skips": "Skipped"})
        self.assertIn("unless the program reaches the end of its run", self.ctest(END="_exit").stdout)

    def test_the_check_for_an_early_end_adds_no_process_and_keeps_the_users_own_check(self):
        self.discover('TEST_FILTER Matrix PROPERTIES FAIL_REGULAR_EXPRESSION "comes after the run"')
        (entry,) = json.loads(self.ctest("--show-only=json-v1").stdout)["tests"]
        self.assertEqual(entry["command"][0], str(self.built / "t"))
        self.journal.write_text("")
        self.assertEqual(self.results(), {"Matrix": "Failed"})
        self.assertEqual(len({line.split()[0] for line in self.journal.read_text().splitlines()}), 1)

    def test_a_program_that_needs_ten_seconds_to_start(self):
        self.discover("")
        self.assertIn("Matrix", self.entries(SLOW="1"))
        self.journal.write_text("")
        self.discover("DISCOVERY_TIMEOUT 1")
        self.assertIn("timeout", self.ctest("--output-on-failure", SLOW="1").stdout)

    def test_a_cross_build_uses_its_emulator_or_gets_one_entry(self):
        source = self.write("cross", {"CMakeLists.txt": START + PROGRAM + "argosy_discover_tests(t TEST_FILTER Matrix Skips)\n",
                                      "emulator": '#!/bin/sh\necho "0 emulated" >>"$JOURNAL"\nshift\nexec "$@"\n'})
        (source / "emulator").chmod(0o755)
        self.assertEqual(self.configure(source, "-DCMAKE_SYSTEM_NAME=Linux").returncode, 0)
        succeed(CMAKE, "--build", source / "build", env={**os.environ, "JOURNAL": str(self.journal)})
        self.assertEqual((list(self.entries(build=source / "build")), self.notes()), (["t"], []))
        self.assertEqual(self.results(build=source / "build"), {"t": "Passed"})
        self.assertEqual(self.results(build=source / "build", END="_exit"), {"t": "Failed"})
        self.journal.write_text("")
        self.configure(source, f"-DCMAKE_CROSSCOMPILING_EMULATOR={source}/emulator;--its-flag")
        self.assertEqual(self.results(build=source / "build"), {"Matrix": "Passed", "Skips": "Skipped"})
        self.assertEqual((self.notes().count("emulated"), self.notes().count("start")), (3, 3))

    def test_the_build_type_may_be_set_after_the_call(self):
        self.write("a project", {"CMakeLists.txt": START + PROGRAM + "argosy_discover_tests(t TEST_FILTER Matrix)\nset(CMAKE_BUILD_TYPE Debug)\n"})
        self.assertEqual(self.configure(self.source).returncode, 0)
        for words in [[], ["-C", "Debug"]]:
            self.assertEqual(self.results(*words), {"Matrix": "Passed"})

    def test_the_entries_run_if_enable_testing_was_forgotten(self):
        start = START.replace("enable_testing()", "")
        self.assertNotEqual(start, START)
        self.write("a project", {"CMakeLists.txt": start + PROGRAM + "argosy_discover_tests(t TEST_FILTER Matrix)\n"})
        (self.source / "build/CTestTestfile.cmake").unlink(missing_ok=True)
        self.assertEqual(self.configure(self.source).returncode, 0)
        self.assertEqual(self.results(), {"Matrix": "Passed"})

    def test_an_entry_starts_its_program_as_add_test_does_under_each_policy(self):
        version = tuple(map(int, re.search(r"(\d+)\.(\d+)", succeed(CMAKE, "--version")).groups()))
        emulator = self.write("emulators", {"emulator": '#!/bin/sh\nwhile [ ! -x "$1" ]; do shift; done\nexec "$@"\n'}) / "emulator"
        emulator.chmod(0o755)
        # The properties are set after the calls, and have a generator expression and an empty word.
        properties = f'set_property(TARGET t PROPERTY CROSSCOMPILING_EMULATOR "{emulator};;emulating")\n'
        if version >= (3, 29):
            properties += f'set_property(TARGET t PROPERTY TEST_LAUNCHER "{emulator};$<1:launching>")\n'
        for policy, is_cross in itertools.product(["unset", "OLD", "NEW"], [False, True]):
            with self.subTest(policy=policy, is_cross=is_cross):
                policies = "".join(f"if(POLICY {name})\ncmake_policy(SET {name} {policy})\nendif()\n" for name in ["CMP0158", "CMP0178"] if policy != "unset")
                calls = "add_test(NAME plain COMMAND t)\nargosy_discover_tests(t TEST_FILTER Matrix)\n"
                self.write("a project", {"CMakeLists.txt": f"{START}{PROGRAM}set(CMAKE_CROSSCOMPILING {is_cross})\n"
                                                           f"cmake_policy(PUSH)\n{policies}{calls}cmake_policy(POP)\n{properties}"})
                self.assertEqual(self.configure(self.source).returncode, 0)
                commands = {test["name"]: test["command"] for test in json.loads(self.ctest("--show-only=json-v1").stdout)["tests"]}
                self.assertEqual(commands["Matrix"][:len(commands["plain"])], commands["plain"])
                self.assertEqual("emulating" in commands["Matrix"], is_cross or policy != "NEW" or version < (3, 29))

    def test_each_configuration_of_a_build_has_its_own_list(self):
        source = self.write("multi", {"CMakeLists.txt": START + PROGRAM + "argosy_discover_tests(t)\n"})
        build = source / "build"
        succeed(CMAKE, "-S", source, "-B", build, "-G", "Ninja Multi-Config", f"-DCMAKE_PREFIX_PATH={self.prefix}", "-DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG")
        for configuration in ["Debug", "Release"]:
            succeed(CMAKE, "--build", build, "--config", configuration)
        self.assertEqual(self.results("-C", "debug", "-R", "Debug", build=build), {"only in Debug": "Passed"})
        self.assertNotIn("only in Debug", self.entries("-C", "Release", build=build))
        self.assertIn("Release/t", self.ctest("-C", "Release", "-R", "Matrix", "-V", build=build).stdout)
        for words, cause in [([], "ctest -C"), (["-C", "RelWithDebInfo"], "has not been built"),
                             (["-L", "db"], "ctest -C"), (["-C", "RelWithDebInfo", "-R", "Matrix"], "has not been built")]:
            result = self.ctest("--output-on-failure", *words, build=build)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(cause, result.stdout)


if __name__ == "__main__":
    unittest.main()
