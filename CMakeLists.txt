cmake_minimum_required(VERSION 3.21)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/include/argosy/version.hpp" argosy_version REGEX "^#define ARGOSY_VERSION_")
list(TRANSFORM argosy_version REPLACE ".* " "")
list(JOIN argosy_version "." argosy_version)

project(argosy VERSION ${argosy_version} LANGUAGES CXX
  DESCRIPTION "A C++20 test framework that runs the same tests against many expensive things")

option(ARGOSY_BUILD_TESTS "Build Argosy's own tests" ${PROJECT_IS_TOP_LEVEL})
option(ARGOSY_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(ARGOSY_BUILD_BENCHMARKS "Build the benchmarks, which need the test frameworks that they compare Argosy with" OFF)
option(ARGOSY_INSTALL "Add the rules that install Argosy" ${PROJECT_IS_TOP_LEVEL})
option(ARGOSY_FETCH_DEPENDENCIES "Fetch fmt, CLI11 and nlohmann/json if they are not found" ON)
option(ARGOSY_WARNINGS_AS_ERRORS "Fail on warnings in Argosy's own code" OFF)
option(ARGOSY_UNITY_BUILD "Compile each folder of the library and of its tests as one translation unit" ON)
option(ARGOSY_TWO_UNITS "Compile the library as two translation units, which speeds up a whole build and slows down a rebuild" OFF)
option(ARGOSY_PRECOMPILE_HEADERS "Precompile the standard headers for the library, and Catch2 for Argosy's own tests" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

include(cmake/dependencies.cmake)
include(cmake/warnings.cmake)
include(cmake/argosy-discover-tests.cmake)
include(cmake/argosy-link-tests.cmake)

find_package(Threads REQUIRED)
_argosy_require(fmt fmt::fmt libfmt-dev 9 GIT https://github.com/fmtlib/fmt.git 9.1.0)
_argosy_require(CLI11 CLI11::CLI11 libcli11-dev 2.1 GIT https://github.com/CLIUtils/CLI11.git v2.1.2)
_argosy_require(nlohmann_json nlohmann_json::nlohmann_json nlohmann-json3-dev 3.10
  GIT https://github.com/nlohmann/json.git v3.11.2)
get_target_property(argosy_fetched_fmt fmt::fmt ARGOSY_FETCHED)
# Only the headers of a dependency are fetched, so there is no fmt library to link.
if(argosy_fetched_fmt)
  target_compile_definitions(fmt::fmt INTERFACE FMT_HEADER_ONLY)
endif()

# Most source files and tests include these headers, so ARGOSY_PRECOMPILE_HEADERS precompiles them.
set(argosy_standard_headers <algorithm> <array> <atomic> <chrono> <condition_variable> <deque> <filesystem> <functional>
  <map> <memory> <mutex> <optional> <set> <span> <string> <thread> <unordered_map> <variant> <vector>)
set(argosy_common_headers ${argosy_standard_headers} <fmt/format.h>)

# ccache cannot reuse a precompiled header of Clang that holds the times of its files.
if(ARGOSY_PRECOMPILE_HEADERS AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  add_compile_options("SHELL:-Xclang -fno-pch-timestamp")
endif()

add_subdirectory(src)

if(ARGOSY_INSTALL)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/package.cmake)
  endif()
endif()
if(ARGOSY_BUILD_TESTS OR ARGOSY_BUILD_EXAMPLES OR ARGOSY_BUILD_BENCHMARKS)
  enable_testing()
endif()
if(ARGOSY_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(ARGOSY_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(ARGOSY_BUILD_TESTS)
  add_subdirectory(tests)
endif()
