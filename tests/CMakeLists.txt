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
  _argosy_add_warnings(${name}_tests)
  add_test(NAME ${name} COMMAND ${name}_tests --warn NoAssertions)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

argosy_add_catch_test(engine
  engine/arguments_test.cpp
  engine/command_line_test.cpp
  engine/contexts_test.cpp
  engine/declaring_test.cpp
  engine/fixtures_test.cpp
  engine/flakiness_test.cpp
  engine/lifecycle_test.cpp
  engine/locks_test.cpp
  engine/pool_test.cpp)
argosy_add_catch_test(reports
  reports/capture_test.cpp
  reports/console_test.cpp
  reports/extension_test.cpp
  reports/formats_test.cpp
  reports/saved_runs_test.cpp
  reports/settings_test.cpp
  reports/shards_test.cpp)
target_compile_definitions(reports_tests PRIVATE "STORED=\"${CMAKE_CURRENT_SOURCE_DIR}/reports/stored\"")
argosy_add_catch_test(checks
  checks/conditions_test.cpp
  checks/exceptions_test.cpp
  checks/matchers_test.cpp
  checks/printing_test.cpp
  checks/threads_test.cpp)
argosy_add_catch_test(gmock checks/gmock_test.cpp)
target_link_libraries(gmock_tests PRIVATE GTest::gmock)
argosy_add_catch_test(gmock_first_use checks/gmock_first_use_test.cpp)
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
  argosy_add_catch_test(gmock_instrumented checks/gmock_first_use_test.cpp)
  target_link_libraries(gmock_instrumented_tests PRIVATE instrumented_gmock)
endif()
argosy_add_catch_test(units units/cores_test.cpp units/lock_broker_test.cpp units/scheduler_test.cpp units/text_test.cpp)
argosy_add_catch_test(property property/oracle.cpp property/stepwise_test.cpp property/suite.cpp property/threaded_test.cpp)

# Never built from here: it only tells clang-tidy how to read these files.
add_library(outside_sources OBJECT EXCLUDE_FROM_ALL outside/ctest_subject.cpp outside/every_macro.cpp outside/fault_subject.cpp
  outside/fixtures_subject.cpp
  outside/process_subject.cpp outside/survival_subject.cpp outside/workers_subject.cpp outside/report_subject.cpp)
target_link_libraries(outside_sources PRIVATE argosy)
_argosy_add_warnings(outside_sources)

# These build their own programs, as a user would, against an installed copy of this build.
if(ARGOSY_INSTALL)
  set(names docs linking ctest misuse process fault_matrix survival workers fixtures consumers html_page)
  if(ARGOSY_BUILD_EXAMPLES)
    list(APPEND names flagship)
  endif()
  if(ARGOSY_TEST_PACKAGING)
    list(PREPEND names packaging)
  endif()
  foreach(name IN LISTS names)
    add_test(NAME outside_${name} COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/outside/${name}_test.py")
    set_tests_properties(outside_${name} PROPERTIES TIMEOUT 1800 ENVIRONMENT
      "TEST_BUILD=${PROJECT_BINARY_DIR};TEST_CMAKE=${CMAKE_COMMAND};CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS} -O0")
  endforeach()
endif()
