# argosy_discover_tests(<target>)
#
# Gives CTest an entry for each test class of <target>. The classes are listed when CTest runs, so the build never runs
# the program. Call enable_testing() in the top-level CMakeLists.txt.
function(argosy_discover_tests target)
  if(ARGN)
    message(FATAL_ERROR "argosy_discover_tests: unknown arguments: ${ARGN}")
  endif()
  if(NOT TARGET "${target}")
    message(FATAL_ERROR "argosy_discover_tests: \"${target}\" is no target")
  endif()
  get_target_property(type "${target}" TYPE)
  if(NOT type STREQUAL "EXECUTABLE")
    message(FATAL_ERROR "argosy_discover_tests: \"${target}\" is no executable")
  endif()
  # CTest reads this directory only where testing is on, and a forgotten call would pass by running nothing.
  enable_testing()

  set(stem "${CMAKE_CURRENT_BINARY_DIR}/${target}-argosy")
  file(GENERATE OUTPUT "${stem}-$<LOWER_CASE:$<CONFIG>>.cmake" CONTENT
    "argosy_add_tests([==[${target}]==] [==[$<TARGET_FILE:${target}>]==] [==[${CMAKE_CURRENT_BINARY_DIR}]==])\n")

  get_property(multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  if(multi_config)
    set(configuration "\"\${CTEST_CONFIGURATION_TYPE}\"")
  else()
    set(configuration "[==[${CMAKE_BUILD_TYPE}]==]")
  endif()
  file(WRITE "${stem}.cmake"
    "include([==[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/argosy-add-tests.cmake]==])\n"
    "set(argosy_cmake [==[${CMAKE_COMMAND}]==])\n"
    "argosy_include_configuration([==[${target}]==] [==[${stem}]==] ${configuration})\n")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES "${stem}.cmake")
endfunction()
