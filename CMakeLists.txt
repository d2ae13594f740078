cmake_minimum_required(VERSION 3.21)

file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/include/argosy/version.hpp" argosy_version REGEX "^#define ARGOSY_VERSION_")
list(TRANSFORM argosy_version REPLACE ".* " "")
list(JOIN argosy_version "." argosy_version)

project(argosy VERSION ${argosy_version} LANGUAGES CXX
  DESCRIPTION "A C++20 test framework that runs the same tests against many expensive things")

option(ARGOSY_BUILD_TESTS "Build Argosy's own tests" ${PROJECT_IS_TOP_LEVEL})
option(ARGOSY_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(ARGOSY_INSTALL "Add the rules that install Argosy" ${PROJECT_IS_TOP_LEVEL})
option(ARGOSY_WARNINGS_AS_ERRORS "Fail on warnings in Argosy's own code" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/warnings.cmake)
include(cmake/argosy-discover-tests.cmake)

add_subdirectory(src)

if(ARGOSY_INSTALL)
  include(cmake/install.cmake)
endif()
if(ARGOSY_BUILD_TESTS OR ARGOSY_BUILD_EXAMPLES)
  enable_testing()
endif()
if(ARGOSY_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(ARGOSY_BUILD_TESTS)
  add_subdirectory(tests)
endif()
