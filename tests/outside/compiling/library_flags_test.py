"""Builds Argosy itself with flags that change the layout of types, as a part of a project that has those flags."""

import unittest

from support.project import CHECKOUT, CMAKE, Project, run, succeed

FLAGS = "-D_GLIBCXX_USE_CXX11_ABI=0 -fshort-enums -mlong-double-64"


class OtherLayout(Project):
    def test_a_file_with_the_same_flags_works_and_one_without_them_is_refused(self):
        source = self.write("project", {"forgotten.cpp": "#include <argosy/error.hpp>\n", "CMakeLists.txt": f"""
            cmake_minimum_required(VERSION 3.21)
            project(user CXX)
            add_subdirectory("{CHECKOUT}" argosy)
            target_compile_definitions(argosy PUBLIC _GLIBCXX_DEBUG)
            add_executable(same "{CHECKOUT}/tests/outside/compiling/type_layout_subject.cpp")
            target_link_libraries(same PRIVATE argosy::main)
            add_executable(forgotten EXCLUDE_FROM_ALL forgotten.cpp)
            target_link_libraries(forgotten PRIVATE argosy::main)
            target_compile_options(forgotten PRIVATE -U_GLIBCXX_DEBUG -D_GLIBCXX_USE_CXX11_ABI=1 -fno-short-enums -mlong-double-80)
            """})
        build = self.build(source, f"-DCMAKE_CXX_FLAGS={FLAGS}", "-DBUILD_SHARED_LIBS=ON", jobs=2)
        for mode in [[], ["--forks=2"]]:
            self.assertIn("2 passed, 0 failed", succeed(build / "same", "-D", "test.pause=1500ms", *mode))

        refused = run(CMAKE, "--build", build, "--target", "forgotten")
        self.assertNotEqual(refused.returncode, 0)
        for name in ["without_D_GLIBCXX_DEBUG", "without_D_GLIBCXX_USE_CXX11_ABI_0", "without_fshort_enums", "with_mlong_double_80"]:
            self.assertIn(f"argosy_must_be_built(argosy::detail::{name})", refused.stdout)


if __name__ == "__main__":
    unittest.main()
