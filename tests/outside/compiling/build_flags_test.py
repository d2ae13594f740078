"""Checks that a compiler or a flag either works with this build of Argosy, or is refused by name when a program is built."""

import unittest

from support.project import CHECKOUT, COMPILER, IS_CLANG, IS_FROM_CONDA, USES_LIBCXX, Project, run, succeed

HERE = CHECKOUT / "tests/outside/compiling"
INCLUDE = CHECKOUT / "include"
PUBLIC = [file.relative_to(INCLUDE).as_posix() for file in sorted(INCLUDE.glob("argosy/**/*.hpp")) if file.parent.name != "detail"]

# Each key is a flag that Argosy was not built with, and its value is the name that the link error must contain.
LIBSTDCXX_FLAGS = {"-D_GLIBCXX_DEBUG": "with_D_GLIBCXX_DEBUG", "-D_GLIBCXX_USE_CXX11_ABI=0": "with_D_GLIBCXX_USE_CXX11_ABI_0"}
LAYOUT_FLAGS = {
    **({} if USES_LIBCXX else LIBSTDCXX_FLAGS),
    "-fshort-enums": "with_fshort_enums",
    "-mlong-double-64": "with_mlong_double_64",
    "-mlong-double-128": "with_mlong_double_128",
}
ONE_FLAG, ITS_NAME = next(iter(LAYOUT_FLAGS.items()))
HARMLESS_FLAGS = ["-fshort-wchar", "-funsigned-char", "-fpack-struct=8", "-D_GLIBCXX_ASSERTIONS", "-D_FILE_OFFSET_BITS=64"]
DROP_UNUSED_CODE = ["-O2", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"]


def errors_of(code, *flags, compiler=COMPILER):
    output = run(*compiler, f"-I{INCLUDE}", "-fsyntax-only", *flags, "-xc++", "-", input=code).stdout
    return [line for line in output.splitlines() if "error:" in line]


class CompileErrors(unittest.TestCase):
    def assert_one_error(self, words, *flags, before="", header="argosy/argosy.hpp", compiler=COMPILER):
        errors = errors_of(f'{before}\n#include <{header}>\nTEST_CASE("t") {{ CHECK(1 == 1); }}\n', *flags, compiler=compiler)
        self.assertEqual(len(errors), 1, errors)
        self.assertIn(words, errors[0])

    def test_an_old_compiler_or_standard_gives_one_error(self):
        self.assert_one_error("needs Clang 16 or later", compiler=["clang++-14", "-std=c++20"])
        # Debian has no GCC older than 11, so a newer one claims that version.
        self.assert_one_error("needs GCC 11 or later", "-U__GNUC__", "-D__GNUC__=10", compiler=["g++", "-std=c++20"])
        self.assert_one_error("-std=c++20", "-std=c++17")

    def test_no_exceptions_or_no_rtti_gives_one_error(self):
        self.assert_one_error("without -fno-exceptions", "-fno-exceptions")
        self.assert_one_error("without -fno-rtti", "-fno-rtti")
        self.assert_one_error("without -fno-exceptions and -fno-rtti", "-fno-exceptions", "-fno-rtti")

    def test_each_header_works_without_exceptions_and_rtti_or_gives_one_error(self):
        for header in PUBLIC:
            with self.subTest(header):
                errors = errors_of(f"#include <{header}>\n", "-fno-exceptions", "-fno-rtti")
                self.assertLessEqual(len(errors), 1, errors)
                self.assertEqual([line for line in errors if "without -fno-exceptions and -fno-rtti" not in line], [])

    def test_the_protection_of_a_header_needs_no_exceptions_or_rtti(self):
        code = "#include <argosy/detail/begin_header.hpp>\n#include <argosy/detail/end_header.hpp>\n"
        self.assertEqual(errors_of(code, "-fno-exceptions", "-fno-rtti"), [])

    def test_packed_structs_give_one_error(self):
        self.assert_one_error("-fpack-struct", "-fpack-struct=4")
        self.assert_one_error("#pragma pack", before="#pragma pack(push, 1)\n#include <string>\n#pragma pack(pop)")
        # Without the macro, libc++ includes <optional> as a part of <string>, and so before the pragma.
        self.assert_one_error("#pragma pack", "-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES", header="argosy/events.hpp",
                              before="#include <argosy/argosy.hpp>\n#pragma pack(1)\n#include <optional>")


class Programs(Project):
    # These tests read the messages of the default linker, and need its plugin for link-time optimisation.
    linker_flags = []

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.folder = cls.write("flags", {
            "main.cpp": "int helper();\nint main() { return helper(); }\n",
            # The file is refused although it uses nothing, because the linker could give its inline functions to Argosy.
            "helper.cpp": "#include <argosy/error.hpp>\nint helper() { return 0; }\n"})

    def compile_helper(self, *flags, compiler=COMPILER, output="helper.o"):
        succeed(*compiler, f"-I{INCLUDE}", *flags, self.folder / "helper.cpp", "-o", self.folder / output)
        return self.folder / output

    def assert_refused(self, name, *link_arguments):
        with self.assertRaisesRegex(AssertionError, rf"undefined .*argosy_must_be_built\(argosy::detail::{name}\)"):
            self.compile(self.folder / "main.cpp", *link_arguments, package="argosy")

    def test_one_file_with_another_layout_is_refused_by_name(self):
        for flag, name in LAYOUT_FLAGS.items():
            with self.subTest(flag):
                self.assert_refused(name, self.compile_helper("-c", flag))

    def test_another_standard_library_is_refused_by_name(self):
        library, name = ("libstdc++", "with_stdlib_libstdcxx") if USES_LIBCXX else ("libc++", "with_stdlib_libcxx")
        self.assert_refused(name, self.compile_helper("-c", compiler=["clang++-19", "-std=c++20", f"-stdlib={library}"]))

    def test_the_refusal_survives_the_removal_of_unused_code(self):
        for flags in [DROP_UNUSED_CODE, [*DROP_UNUSED_CODE, "-flto"]]:
            with self.subTest(flags):
                if "-flto" in flags and IS_CLANG and IS_FROM_CONDA:
                    self.skipTest("conda-forge's Clang has no plugin for the default linker.")
                self.assert_refused(ITS_NAME, self.compile_helper("-c", ONE_FLAG, *flags), *flags)

    def test_a_shared_library_with_another_layout_is_refused(self):
        library = self.compile_helper("-shared", "-fPIC", "-fvisibility-inlines-hidden", ONE_FLAG, output="libhelper.so")
        self.assert_refused(ITS_NAME, library)

    def test_a_file_with_the_same_layout_is_accepted(self):
        succeed(self.compile(self.folder / "main.cpp", self.compile_helper("-c"), *DROP_UNUSED_CODE, package="argosy"))

    def test_a_printer_and_the_version_need_no_library(self):
        code = ("#include <argosy/printer.hpp>\n#include <argosy/version.hpp>\nstruct T {};\n"
                'template <> struct argosy::Printer<T> { static std::string print(T) { return "t"; } };\nint main() {}\n')
        succeed(*COMPILER, f"-I{INCLUDE}", "-xc++", "-", "-o", self.folder / "unlinked", input=code)

    def test_harmless_flags_and_a_pragma_pack_work(self):
        source = self.write("flags", {"packed.cpp": f"""
            #pragma pack(push, 1)
            #include "{HERE}/type_layout_subject.cpp"
            struct Packed {{ char first; int second; }};
            static_assert(sizeof(Packed) == 5, "the user's #pragma pack is still active");
            #pragma pack(pop)
            """}) / "packed.cpp"
        self.assertIn("2 passed, 0 failed", succeed(self.compile(source, *HARMLESS_FLAGS), "-D", "test.pause=1500ms"))

    def test_a_class_without_rtti_can_be_a_payload_a_map_value_and_an_operand(self):
        library = self.folder / "no_rtti.o"
        # UndefinedBehaviorSanitizer's check of virtual calls needs RTTI itself.
        succeed(*COMPILER, "-fno-sanitize=vptr", "-fno-rtti", "-c", HERE / "no_rtti_library.cpp", "-o", library)
        output = run(self.compile(HERE / "no_rtti_subject.cpp", "-fno-sanitize=vptr", library)).stdout
        self.assertIn("2 passed, 3 failed", output)
        for text in ["{plain::Shape}", 'plain::Problem("no space")', "plain::Shape({plain::Shape})", "plain::Shape*",
                     "threw plain::Problem: no space"]:
            self.assertIn(text, output)
        self.assertNotIn("TypeTag", output)


if __name__ == "__main__":
    unittest.main()
