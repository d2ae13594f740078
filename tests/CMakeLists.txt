option(ARGOSY_TEST_PACKAGING "Run the tests that package Argosy and build it as a part of other projects" OFF)

set(hint HINT "Only Argosy's own tests need it: see ARGOSY_BUILD_TESTS.")
_argosy_require(Catch2 Catch2::Catch2 catch2 ${hint})
_argosy_require(GTest GTest::gmock libgmock-dev ${hint} CONFIG)
_argosy_require(Python3 Python3::Interpreter python3 ${hint} COMPONENTS Interpreter)
_argosy_require(fmt fmt::fmt libfmt-dev)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER sources EXCLUDE REGEX "/catch_main\\.cpp$")
add_library(test_support OBJECT ${sources})
target_link_libraries(test_support PUBLIC argosy Catch2::Catch2 fmt::fmt)
target_include_directories(test_support PUBLIC "${PROJECT_SOURCE_DIR}/src" "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(test_support PUBLIC ARGOSY_NO_SHORT_MACROS "STORED=\"${CMAKE_CURRENT_SOURCE_DIR}/reports/stored\"")
# Optimising Catch2's macros would take several times as long as running all the tests.
target_compile_options(test_support PUBLIC -O0)
_argosy_add_warnings(test_support)
if(ARGOSY_PRECOMPILE_HEADERS)
  target_precompile_headers(test_support PRIVATE ${argosy_common_headers} support/catch.hpp)
endif()

# Catch2's main function is slow to compile, so the system's compiled copy is used if there is one. It is linked after
# Argosy, so that a template which both of them instantiate keeps the checks of a sanitizer.
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(test_support INTERFACE Catch2::Catch2WithMain)
else()
  add_library(catch_main STATIC support/catch_main.cpp)
  target_link_libraries(catch_main PRIVATE Catch2::Catch2)
  target_link_libraries(test_support INTERFACE catch_main)
endif()

set(catch_filter "")
if(CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  # The scheduler's step-by-step test starts no thread, so ThreadSanitizer would only make it slow.
  set(catch_filter "~*step by step")
endif()

# Adds the program <name>_tests, built from the given sources, and the CTest entry <name>.
function(argosy_add_catch_test name)
  add_executable(${name}_tests ${ARGN})
  target_link_libraries(${name}_tests PRIVATE test_support)
  _argosy_add_warnings(${name}_tests)
  add_test(NAME ${name} COMMAND ${name}_tests --warn NoAssertions ${catch_filter})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

# Each folder here, apart from outside/ and support/, tests the folder of the same name in src/. It becomes one program
# and one CTest entry. A unity build parses Catch2 once for each folder, so names must be unique within a folder.
# clang-tidy looks for its settings beside the generated unity files.
configure_file(.clang-tidy .clang-tidy COPYONLY)
file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *)
list(REMOVE_ITEM folders outside support)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/gmock[a-z_]*\\.cpp$")
  if(sources)
    argosy_add_catch_test(${folder} ${sources})
    set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ${ARGOSY_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0
      UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
    if(ARGOSY_PRECOMPILE_HEADERS)
      target_precompile_headers(${folder}_tests REUSE_FROM test_support)
    endif()
  endif()
endforeach()

# These tests use no precompiled header, because they must include GoogleMock before Catch2.
argosy_add_catch_test(gmock check/gmock_test.cpp)
target_link_libraries(gmock_tests PRIVATE GTest::gmock)
argosy_add_catch_test(gmock_first_use check/gmock_first_use_test.cpp)
target_link_libraries(gmock_first_use_tests PRIVATE GTest::gmock)
if(CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  # ThreadSanitizer finds different races in an instrumented GoogleTest than in an installed one, so both are tested.
  find_path(GOOGLETEST_SOURCES googlemock/src/gmock-all.cc PATHS /usr/src/googletest REQUIRED)
  add_library(instrumented_gmock OBJECT
    "${GOOGLETEST_SOURCES}/googletest/src/gtest-all.cc" "${GOOGLETEST_SOURCES}/googlemock/src/gmock-all.cc")
  foreach(part googletest googlemock)
    target_include_directories(instrumented_gmock SYSTEM
      PUBLIC "${GOOGLETEST_SOURCES}/${part}/include" PRIVATE "${GOOGLETEST_SOURCES}/${part}")
  endforeach()
  argosy_add_catch_test(gmock_instrumented check/gmock_first_use_test.cpp)
  target_link_libraries(gmock_instrumented_tests PRIVATE instrumented_gmock)
endif()

# This target is never built. It gives clang-tidy the compile flags for the C++ files of the outside tests.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS outside/*.cpp)
add_library(outside_sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(outside_sources PRIVATE argosy)
_argosy_add_warnings(outside_sources)
# Eigen and Qt keep their headers in folders of their own, and Qt's headers refuse code that is not position-independent.
find_path(ARGOSY_EIGEN_HEADERS Eigen/Core PATH_SUFFIXES eigen3)
find_path(ARGOSY_QT_HEADERS QtCore/QString PATH_SUFFIXES qt5)
if(ARGOSY_EIGEN_HEADERS AND ARGOSY_QT_HEADERS)
  target_include_directories(outside_sources SYSTEM PRIVATE "${ARGOSY_EIGEN_HEADERS}" "${ARGOSY_QT_HEADERS}")
endif()
set_source_files_properties(outside/libraries/qt.cpp PROPERTIES COMPILE_OPTIONS -fPIC SKIP_PRECOMPILE_HEADERS ON)
if(ARGOSY_PRECOMPILE_HEADERS)
  target_precompile_headers(outside_sources PRIVATE ${argosy_standard_headers} <fstream>)
endif()

# The outside tests install this build and compile their own programs against it, as a user would.
if(ARGOSY_INSTALL)
  file(GLOB scripts CONFIGURE_DEPENDS outside/*/*_test.py)
  # The Bazel test does not use this build, so `./dev bazel` runs it instead.
  list(FILTER scripts EXCLUDE REGEX "/bazel_test\\.py$")
  if(NOT ARGOSY_BUILD_EXAMPLES)
    list(FILTER scripts EXCLUDE REGEX "/flagship_test\\.py$")
  endif()
  if(NOT ARGOSY_TEST_PACKAGING)
    list(FILTER scripts EXCLUDE REGEX "/packaging_test\\.py$")
  endif()
  set(environment "TEST_BUILD=${PROJECT_BINARY_DIR}" "TEST_CMAKE=${CMAKE_COMMAND}" "CXX=${CMAKE_CXX_COMPILER}"
    "CXXFLAGS=${CMAKE_CXX_FLAGS} -O0" "LDFLAGS=${CMAKE_EXE_LINKER_FLAGS}" "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/outside")
  # The tests build in temporary folders, whose files would only fill the cache of ccache.
  list(APPEND environment "CMAKE_CXX_COMPILER_LAUNCHER=")
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE ".*/(.*)_test\\.py$" "outside_\\1" name "${script}")
    add_test(NAME ${name} COMMAND Python3::Interpreter -B "${script}")
    # The cost makes CTest start these long tests first, so that none of them is left to run alone at the end.
    set_tests_properties(${name} PROPERTIES TIMEOUT 1800 COST 100 ENVIRONMENT "${environment}")
  endforeach()
endif()
