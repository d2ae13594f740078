# argosy_discover_tests(<target>
#   [GRANULARITY class|argument|test] [TEST_PREFIX <text>] [TEST_FILTER <pattern>...] [EXTRA_ARGS <flag>...]
#   [WORKING_DIRECTORY <folder>] [PROPERTIES <name> <value>...] [DISCOVERY_TIMEOUT <seconds>] [XML_OUTPUT_DIR <folder>])
#
# Adds CTest entries for the tests of <target>. The tests are listed when CTest runs, so the build never runs the program.
# docs/ctest.md describes the keywords.
cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

include("${CMAKE_CURRENT_LIST_DIR}/argosy-append-argument.cmake")

# Appends a line of CMake code to <variable> that sets <name> to <text>.
function(_argosy_append_setting variable name text)
  set(line "set(${name}")
  _argosy_append_argument(line "${text}")
  set(${variable} "${${variable}}${line})\n" PARENT_SCOPE)
endfunction()

function(argosy_discover_tests target)
  set(single_keywords GRANULARITY TEST_PREFIX WORKING_DIRECTORY DISCOVERY_TIMEOUT XML_OUTPUT_DIR)
  set(list_keywords TEST_FILTER EXTRA_ARGS PROPERTIES)
  string(JOIN ", " known ${single_keywords} ${list_keywords})
  set(GRANULARITY class)
  set(DISCOVERY_TIMEOUT 120)
  set(WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  foreach(name TEST_PREFIX XML_OUTPUT_DIR ${list_keywords} environment keyword property previous)
    set(${name} "")
  endforeach()

  # cmake_parse_arguments would damage an argument with a semicolon or an unmatched bracket, so this loop parses the
  # arguments instead. It stores the values of the list keywords as bracket arguments.
  set(has_value TRUE)
  set(index 1)
  while(index LESS ARGC)
    set(word "${ARGV${index}}")
    math(EXPR index "${index} + 1")
    if(has_value AND property STREQUAL "" AND (word IN_LIST single_keywords OR word IN_LIST list_keywords))
      set(keyword "${word}")
      # A list keyword needs no value, because its values may come from an empty variable.
      if(keyword IN_LIST single_keywords)
        set(has_value FALSE)
      endif()
    elseif(NOT has_value)
      set(${keyword} "${word}")
      set(has_value TRUE)
      set(keyword "")
    elseif(keyword STREQUAL "" OR (keyword STREQUAL "EXTRA_ARGS" AND NOT word MATCHES "^[-$]" AND NOT previous MATCHES "^-[^=]*$"))
      message(FATAL_ERROR "argosy_discover_tests: unknown keyword \"${word}\"; the keywords are ${known}, and "
        "EXTRA_ARGS takes only flags")
    else()
      _argosy_append_argument(${keyword} "${word}")
      if(keyword STREQUAL "PROPERTIES" AND property STREQUAL "")
        # CTest would silently accept a mistyped keyword as the name of a property.
        execute_process(COMMAND "${CMAKE_COMMAND}" --help-property-list OUTPUT_VARIABLE properties ERROR_QUIET)
        string(FIND "\n${properties}DEF_SOURCE_LINE\n" "\n${word}\n" position)
        if(position EQUAL -1 AND NOT properties STREQUAL "")
          message(FATAL_ERROR "argosy_discover_tests: unknown keyword \"${word}\", which is not a property either; the "
            "keywords are ${known}")
        endif()
        set(property "${word}")
      elseif(keyword STREQUAL "PROPERTIES")
        if(property STREQUAL "ENVIRONMENT")
          list(APPEND environment "${word}")
        endif()
        set(property "")
      endif()
    endif()
    set(previous "${word}")
  endwhile()

  if(NOT has_value OR NOT property STREQUAL "")
    message(FATAL_ERROR "argosy_discover_tests: ${previous} needs a value")
  elseif(NOT GRANULARITY MATCHES "^(class|argument|test)$")
    message(FATAL_ERROR "argosy_discover_tests: GRANULARITY is \"${GRANULARITY}\"; expected class, argument or test")
  elseif(NOT DISCOVERY_TIMEOUT MATCHES "^[0-9]+(\\.[0-9]+)?$")
    message(FATAL_ERROR "argosy_discover_tests: DISCOVERY_TIMEOUT is \"${DISCOVERY_TIMEOUT}\"; expected seconds")
  elseif(NOT TARGET "${target}")
    message(FATAL_ERROR "argosy_discover_tests: \"${target}\" is not a target")
  endif()
  get_target_property(type "${target}" TYPE)
  if(NOT type STREQUAL "EXECUTABLE")
    message(FATAL_ERROR "argosy_discover_tests: \"${target}\" is not an executable")
  endif()
  # CTest reads this directory only if testing is enabled. If the user forgot that, CTest would run nothing and pass.
  # The call is deferred because it has no effect inside a function.
  cmake_language(DEFER CALL enable_testing)

  # As with add_test, the target's properties are read when the build is generated, so they may be set after this call.
  set(launcher "$<TARGET_GENEX_EVAL:${target},$<TARGET_PROPERTY:${target},TEST_LAUNCHER>>")
  set(emulator "$<TARGET_GENEX_EVAL:${target},$<TARGET_PROPERTY:${target},CROSSCOMPILING_EMULATOR>>")
  set(is_cross_build "${CMAKE_CROSSCOMPILING}")
  # The caller's policies decide, and a function sees only those of its own file unless it asks with PARENT_SCOPE. CMake's
  # GoogleTest module reads these two policies in the same way.
  foreach(policy CMP0158 CMP0178)
    set(${policy} "")
    if(POLICY ${policy})
      cmake_policy(GET ${policy} ${policy} PARENT_SCOPE)
    endif()
  endforeach()
  if(CMP0158 STREQUAL "NEW" AND NOT is_cross_build)
    set(emulator "")
  endif()
  string(COMPARE EQUAL "${CMP0178}" "NEW" keeps_empty_words)
  foreach(folder WORKING_DIRECTORY XML_OUTPUT_DIR)
    if(NOT ${folder} MATCHES "^(\\$<|$)")
      cmake_path(ABSOLUTE_PATH ${folder} BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
    endif()
  endforeach()

  # This function may be called several times for one target, with different flags, so each call has its own files.
  get_property(calls DIRECTORY PROPERTY TEST_INCLUDE_FILES)
  list(LENGTH calls call)
  string(MAKE_C_IDENTIFIER "${target}" file_name)
  set(stem "${CMAKE_CURRENT_BINARY_DIR}/argosy-tests/${file_name}-${call}")
  set(program "$<TARGET_FILE:${target}>")
  get_property(multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  if(multi_config)
    set(configuration "$<LOWER_CASE:$<CONFIG>>")
    set(configuration_in_ctest "\${CTEST_CONFIGURATION_TYPE}")
  else()
    # The only configuration gets a fixed name, because CMAKE_BUILD_TYPE may still change after this call.
    set(configuration only)
    set(configuration_in_ctest only)
  endif()
  set(cache "${stem}-${configuration}-entries.cmake")
  set(settings "")
  foreach(name target program launcher emulator is_cross_build keeps_empty_words environment cache
      ${single_keywords} ${list_keywords})
    _argosy_append_setting(settings ${name} "${${name}}")
  endforeach()
  file(GENERATE OUTPUT "${stem}-${configuration}.cmake" CONTENT "${settings}")

  set(script "include(")
  _argosy_append_argument(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/argosy-add-tests.cmake")
  string(APPEND script ")\n_argosy_add_tests(")
  foreach(text "${CMAKE_COMMAND}" "${target}" "${stem}")
    _argosy_append_argument(script "${text}")
  endforeach()
  file(WRITE "${stem}.cmake" "${script} \"${configuration_in_ctest}\")\n")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES "${stem}.cmake")
endfunction()

cmake_policy(POP)
