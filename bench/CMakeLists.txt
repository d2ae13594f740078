# Builds programs that do the same work with each test framework. run.py measures them.
set(hint HINT "Only the benchmarks need it: see ARGOSY_BUILD_BENCHMARKS.")
_argosy_require(GTest GTest::gtest_main libgtest-dev ${hint} CONFIG)
_argosy_require(doctest doctest::doctest doctest-dev ${hint})
_argosy_require(Catch2 Catch2::Catch2WithMain catch2 ${hint} 2.13)
_argosy_require(Python3 Python3::Interpreter python3 ${hint} COMPONENTS Interpreter)
find_library(ARGOSY_CRITERION criterion)
if(NOT ARGOSY_CRITERION)
  message(FATAL_ERROR "The benchmarks need Criterion (on Debian and Ubuntu: apt-get install libcriterion-dev).")
endif()

add_library(bench_doctest_main OBJECT doctest/main.cpp)
target_link_libraries(bench_doctest_main PUBLIC doctest::doctest)

set(libraries_argosy argosy::main)
set(libraries_googletest GTest::gtest_main)
set(libraries_doctest bench_doctest_main)
set(libraries_catch2 Catch2::Catch2WithMain)
set(libraries_criterion "${ARGOSY_CRITERION}")

# A short loop takes about 50% longer if it happens to cross a cache line boundary, which would distort the comparison.
add_compile_options(-falign-loops=64)

add_custom_target(benchmarks)
foreach(framework argosy googletest doctest catch2 criterion)
  foreach(name one work)
    add_executable(bench_${framework}_${name} ${framework}/${name}.cpp)
    target_link_libraries(bench_${framework}_${name} PRIVATE ${libraries_${framework}})
    add_dependencies(benchmarks bench_${framework}_${name})
  endforeach()
endforeach()
_argosy_add_warnings(bench_argosy_work)

add_executable(bench_bare_threads bare_threads.cpp)
target_link_libraries(bench_bare_threads PRIVATE Threads::Threads)
target_compile_features(bench_bare_threads PRIVATE cxx_std_20)
_argosy_add_warnings(bench_bare_threads)
add_dependencies(benchmarks bench_bare_threads)

add_executable(bench_growth argosy/growth.cpp)
target_link_libraries(bench_growth PRIVATE argosy)
target_include_directories(bench_growth PRIVATE "${PROJECT_SOURCE_DIR}/src")
_argosy_add_warnings(bench_growth)
add_dependencies(benchmarks bench_growth)

if(TARGET key_value)
  add_dependencies(benchmarks key_value)
  add_test(NAME benchmarks COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/run.py" "${PROJECT_BINARY_DIR}" --tiny)
endif()
