option(ARGOSY_TEST_PACKAGING "Run the tests that build Argosy anew inside other projects" OFF)

set(hint HINT "Only Argosy's own tests need it: see ARGOSY_BUILD_TESTS.")
_argosy_require(Catch2 Catch2::Catch2 catch2 ${hint} 2.13)
_argosy_require(GTest GTest::gmock libgmock-dev ${hint} CONFIG)
_argosy_require(Python3 Python3::Interpreter python3 ${hint} COMPONENTS Interpreter)
_argosy_require(fmt fmt::fmt libfmt-dev)

add_library(test_support OBJECT support/catch_main.cpp support/harness.cpp)
target_link_libraries(test_support PUBLIC argosy Catch2::Catch2 fmt::fmt)
target_include_directories(test_support PUBLIC "${PROJECT_SOURCE_DIR}/src" "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(test_support PUBLIC ARGOSY_NO_SHORT_MACROS)
# Optimising Catch2's macros takes several times as long as all the tests run.
target_compile_options(test_support PUBLIC -O0)
_argosy_add_warnings(test_support)

function(argosy_add_catch_test name)
  add_executable(${name}_tests ${ARGN})
  target_link_libraries(${name}_tests PRIVATE test_support)
  target_compile_definitions(${name}_tests PRIVATE "STORED=\"${CMAKE_CURRENT_SOURCE_DIR}/reports/stored\"")
  _argosy_add_warnings(${name}_tests)
  add_test(NAME ${name} COMMAND ${name}_tests --warn NoAssertions)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

# Each folder here tests the folder of the same name in src/, and becomes one program and one CTest entry.
foreach(folder platform text results scope check context registry plan schedule lifecycle workers report settings cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/gmock[a-z_]*\\.cpp$")
  if(sources)
    argosy_add_catch_test(${folder} ${sources})
  endif()
endforeach()

argosy_add_catch_test(gmock check/gmock_test.cpp)
target_link_libraries(gmock_tests PRIVATE GTest::gmock)
argosy_add_catch_test(gmock_first_use check/gmock_first_use_test.cpp)
target_link_libraries(gmock_first_use_tests PRIVATE GTest::gmock)
if(CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  # ThreadSanitizer finds other races in a GoogleTest that it has instrumented than in an installed one.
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

# Never built from here: it only tells clang-tidy how to read these files.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS outside/*.cpp)
add_library(outside_sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(outside_sources PRIVATE argosy)
_argosy_add_warnings(outside_sources)

# These build their own programs, as a user would, against an installed copy of this build.
if(ARGOSY_INSTALL)
  file(GLOB scripts CONFIGURE_DEPENDS outside/*/*_test.py)
  # Bazel builds Argosy itself, so `./dev bazel` runs that test.
  list(FILTER scripts EXCLUDE REGEX "/bazel_test\\.py$")
  if(NOT ARGOSY_BUILD_EXAMPLES)
    list(FILTER scripts EXCLUDE REGEX "/flagship_test\\.py$")
  endif()
  if(NOT ARGOSY_TEST_PACKAGING)
    list(FILTER scripts EXCLUDE REGEX "/packaging_test\\.py$")
  endif()
  set(environment "TEST_BUILD=${PROJECT_BINARY_DIR}" "TEST_CMAKE=${CMAKE_COMMAND}" "CXX=${CMAKE_CXX_COMPILER}"
    "CXXFLAGS=${CMAKE_CXX_FLAGS} -O0" "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/outside")
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE ".*/(.*)_test\\.py$" "outside_\\1" name "${script}")
    add_test(NAME ${name} COMMAND Python3::Interpreter -B "${script}")
    set_tests_properties(${name} PROPERTIES TIMEOUT 1800 ENVIRONMENT "${environment}")
  endforeach()
endif()
