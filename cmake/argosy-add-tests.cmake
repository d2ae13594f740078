# This is the part of argosy_discover_tests that CTest runs. It asks the test program for its tests and adds the entries.
#
# The functions read the variables that argosy-discover-tests.cmake has written to a settings file. The variables
# command, TEST_FILTER, EXTRA_ARGS and PROPERTIES hold CMake code: a sequence of bracket arguments.
cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

include("${CMAKE_CURRENT_LIST_DIR}/argosy-append-argument.cmake")

# Sets `command` to the words that start the program, in the order that add_test uses.
function(_argosy_make_command)
  set(command "")
  foreach(word IN LISTS launcher emulator)
    if(keeps_empty_words OR NOT word STREQUAL "")
      _argosy_append_argument(command "${word}")
    endif()
  endforeach()
  _argosy_append_argument(command "${program}")
  set(command "${command}" PARENT_SCOPE)
endfunction()

# Sets `entry` to a name that no other entry has. Entries with the same name would share their properties, so one
# program could disable the test of another.
function(_argosy_name_entry id)
  set(name "${TEST_PREFIX}${id}")
  string(MD5 key "${name}")
  get_property(uses GLOBAL PROPERTY argosy_entry_${key})
  set_property(GLOBAL PROPERTY argosy_entry_${key} "${uses}+")
  if(uses STREQUAL "+")
    string(APPEND name " (${target})")
  elseif(NOT "${uses}" STREQUAL "")
    string(LENGTH "${uses}" count)
    string(APPEND name " (${target} ${count})")
  endif()
  set(entry "${name}" PARENT_SCOPE)
endfunction()

# Sets the properties that all entries have, and then the user's.
function(_argosy_finish_entry)
  # This expression matches if the program has started its run and not ended it. See src/integrations/ctest_run_marks.hpp.
  string(ASCII 127 end_mark)
  set_tests_properties("${entry}" PROPERTIES
    FAIL_REGULAR_EXPRESSION "Argosy: this entry fails unless the program reaches the end of its run[^${end_mark}]*$")
  set_tests_properties("${entry}" PROPERTIES SKIP_RETURN_CODE ${skip_code} WORKING_DIRECTORY "${WORKING_DIRECTORY}")
  if(NOT PROPERTIES STREQUAL "")
    cmake_language(EVAL CODE "set_tests_properties(\"\${entry}\" PROPERTIES ${PROPERTIES})")
  endif()
endfunction()

# Sets `may_be_left_out` to whether CTest may leave out `entry` although the user has not excluded it by name. CTest does
# not tell a script which entries it selects, so this reads CTest's own command line. A preset or a dashboard script may
# select entries too.
function(_argosy_check_selection)
  set(may_be_left_out TRUE PARENT_SCOPE)
  if(NOT EXISTS /proc/self/cmdline)
    return()
  endif()
  file(STRINGS /proc/self/cmdline words ENCODING UTF-8)
  if(NOT words MATCHES ";(-R|-L[^E]|-I|-S|--tests-|--label-regex|--rerun-failed|--preset|--script)")
    set(may_be_left_out FALSE PARENT_SCOPE)
  elseif(words MATCHES ";(-E|--exclude-regex)[;=]([^;]+)")
    set(excluded "${CMAKE_MATCH_2}")
    if(entry MATCHES "${excluded}")
      set(may_be_left_out FALSE PARENT_SCOPE)
    endif()
  endif()
endfunction()

# Fails CTest's run, because tests that could not be listed must not pass by being absent. Usually a failing entry does
# that, and the other entries still run. No name or label can match every selection, so if CTest may leave that entry
# out, an error stops CTest instead.
function(_argosy_fail_discovery cause)
  _argosy_name_entry("${target} (discovery)")
  _argosy_check_selection()
  if(may_be_left_out)
    # CMake does not wrap the lines of a message that are indented.
    string(STRIP "${cause}" cause)
    string(REPLACE "\n" "\n " cause "${cause}")
    message(SEND_ERROR "The tests of ${target} could not be listed, so CTest cannot tell whether they are selected.\n"
      " ${cause}\nTo run without them, exclude the entry \"${entry}\", for example with -E discovery.")
  endif()
  add_test("${entry}" "${cmake}" -E echo "${cause}")
  set_tests_properties("${entry}" PROPERTIES WILL_FAIL TRUE)
endfunction()

# Sets `entries` to the script that the program writes for --list-for-ctest. The script is cached until the program or its
# settings change.
function(_argosy_list_entries settings_file)
  file(TIMESTAMP "${program}" time "%s" UTC)
  file(SIZE "${program}" size)
  file(MD5 "${settings_file}" settings_hash)
  # Environment variables and a settings file can also change which tests are listed.
  execute_process(COMMAND "${cmake}" -E environment OUTPUT_VARIABLE variables)
  string(REGEX MATCHALL "(^|\n)(ARGOSY|TESTBRIDGE)_[^\n]*" variables "${variables}")
  string(REGEX MATCH "--config(=|]=+] \\[=+\\[)([^]]*)" unused "${EXTRA_ARGS}")
  foreach(file argosy.properties "$ENV{ARGOSY_CONFIG}" "${CMAKE_MATCH_2}")
    cmake_path(ABSOLUTE_PATH file BASE_DIRECTORY "${WORKING_DIRECTORY}")
    if(EXISTS "${file}" AND NOT IS_DIRECTORY "${file}")
      file(MD5 "${file}" hash)
      string(APPEND variables "${hash}")
    endif()
  endforeach()
  string(MD5 variables_hash "${variables}")
  set(stamp "# ${time} ${size} ${settings_hash} ${variables_hash}\n")
  set(entries "")
  if(EXISTS "${cache}" AND NOT "${program}" IS_NEWER_THAN "${cache}")
    file(READ "${cache}" entries)
  endif()
  string(FIND "${entries}" "${stamp}" position)
  if(NOT position EQUAL 0)
    # The name is random because several CTest processes may list the same program concurrently.
    string(RANDOM LENGTH 16 suffix)
    set(listing "${cache}.${suffix}")
    set(set_variables "")
    if(NOT environment STREQUAL "")
      set(set_variables "\"\${cmake}\" -E env \${environment}")
    endif()
    cmake_language(EVAL CODE "execute_process(
      COMMAND ${set_variables} ${command} ${EXTRA_ARGS} \"--list-for-ctest=\${GRANULARITY}=\${listing}\" -- ${TEST_FILTER}
      WORKING_DIRECTORY \"\${WORKING_DIRECTORY}\" TIMEOUT ${DISCOVERY_TIMEOUT}
      RESULT_VARIABLE result OUTPUT_VARIABLE output ERROR_VARIABLE output)")
    set(entries "")
    if(EXISTS "${listing}")
      file(READ "${listing}" entries)
    endif()
    if(result STREQUAL "0" AND NOT entries STREQUAL "")
      file(WRITE "${listing}" "${stamp}${entries}")
      file(RENAME "${listing}" "${cache}")
    else()
      file(REMOVE "${listing}" "${cache}")
      _argosy_fail_discovery("${program} could not list its tests, and ended with: ${result}\n${output}")
    endif()
  endif()
  set(entries "${entries}" PARENT_SCOPE)
endfunction()

# Adds the entries of one call of argosy_discover_tests. `stem` is the start of the paths of its files.
function(_argosy_add_tests cmake target stem configuration)
  string(TOLOWER "${configuration}" configuration)
  set(settings_file "${stem}-${configuration}.cmake")
  if(NOT EXISTS "${settings_file}")
    _argosy_fail_discovery("Name one of the build's configurations with ctest -C.")
    return()
  endif()
  include("${settings_file}")
  if(NOT EXISTS "${program}")
    _argosy_fail_discovery("${program} has not been built.")
    return()
  elseif(NOT IS_DIRECTORY "${WORKING_DIRECTORY}")
    _argosy_fail_discovery("The WORKING_DIRECTORY ${WORKING_DIRECTORY} does not exist.")
    return()
  endif()

  # A skip is reported by an exit code that no test is likely to use. SKIP_REGULAR_EXPRESSION would hide the failure of
  # another test in the same entry.
  set(skip_code 113)
  _argosy_make_command()
  set(flags "${command} ${EXTRA_ARGS} --skip-exit-code=${skip_code} --mark-run-for-ctest")
  if(NOT XML_OUTPUT_DIR STREQUAL "")
    string(APPEND flags " \"--report=junit=\${XML_OUTPUT_DIR}/\"")
  endif()
  if(is_cross_build AND emulator STREQUAL "")
    # A program that cannot run on this machine cannot list its tests, so it gets a single entry.
    set(entries "_argosy_name_entry(\"\${target}\")\nadd_test(\"\${entry}\" -- ${TEST_FILTER})\n_argosy_finish_entry()")
  else()
    _argosy_list_entries("${settings_file}")
  endif()
  # This inserts the command into each add_test call. It cannot match inside a name, because no name has a line feed.
  string(REPLACE "\nadd_test(\"\${entry}\"" "\nadd_test(\"\${entry}\" ${flags}" entries "${entries}")
  cmake_language(EVAL CODE "${entries}")
endfunction()

cmake_policy(POP)
