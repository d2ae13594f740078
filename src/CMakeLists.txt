# At configure time, so that the lint finds the file without a build.
file(GLOB html_files CONFIGURE_DEPENDS report/html/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${html_files})
execute_process(COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/report/html/embed.sh" OUTPUT_VARIABLE html_page COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT html_page.cpp CONTENT "@html_page@" @ONLY)

add_library(argosy
  capture/capture.cpp
  capture/kept_output.cpp
  capture/routers.cpp
  check/activity.cpp
  check/bind.cpp
  check/casualties.cpp
  check/exceptions.cpp
  check/exit_guard.cpp
  check/explanation.cpp
  check/failures.cpp
  check/info.cpp
  check/ledger.cpp
  check/number_matchers.cpp
  check/output.cpp
  check/poll.cpp
  check/range_matchers.cpp
  check/step_end.cpp
  check/text_difference.cpp
  check/text_matchers.cpp
  check/writer.cpp
  cli/bazel.cpp
  cli/command_line.cpp
  cli/ctest_entries.cpp
  cli/ctest_locks.cpp
  cli/merge.cpp
  cli/properties.cpp
  cli/report_set.cpp
  cli/run.cpp
  cli/saved_runs.cpp
  cli/session.cpp
  cli/setting_specs.cpp
  cli/settings.cpp
  cli/sources.cpp
  events/event_bus.cpp
  events/events.cpp
  events/json_reading.cpp
  events/json_writing.cpp
  events/saved_run.cpp
  fixtures/arguments.cpp
  fixtures/box.cpp
  fixtures/build.cpp
  fixtures/child_process.cpp
  fixtures/config.cpp
  fixtures/contexts.cpp
  fixtures/environment.cpp
  fixtures/files.cpp
  fixtures/fixture_cache.cpp
  fixtures/free_port.cpp
  fixtures/keyed.cpp
  fixtures/map.cpp
  fixtures/temporary_directory.cpp
  fork/class_dispatch.cpp
  fork/death_test.cpp
  fork/launcher.cpp
  fork/lock_broker.cpp
  fork/running_steps.cpp
  fork/supervisor.cpp
  fork/supervisor_messages.cpp
  fork/wire.cpp
  fork/worker.cpp
  fork/worker_handle.cpp
  fork/worker_link.cpp
  plan/lock_set.cpp
  plan/pattern.cpp
  plan/plan.cpp
  plan/selection.cpp
  plan/shard.cpp
  plan/tag_expression.cpp
  platform/cores.cpp
  platform/death.cpp
  platform/descriptors.cpp
  platform/directories.cpp
  platform/files.cpp
  platform/forks.cpp
  platform/frames.cpp
  platform/interrupts.cpp
  platform/keeper.cpp
  platform/kept_process.cpp
  platform/lifelines.cpp
  platform/ports.cpp
  platform/process.cpp
  platform/redirection.cpp
  platform/runtime.cpp
  platform/sanitizers.cpp
  platform/service_thread.cpp
  platform/signals.cpp
  platform/subprocess.cpp
  platform/symbols.cpp
  platform/wakeup.cpp
  platform/worker_line.cpp
  platform/write_alarm.cpp
  registry/declaration.cpp
  registry/definitions.cpp
  registry/inheritance.cpp
  registry/validation.cpp
  report/console.cpp
  report/github.cpp
  report/html.cpp
  report/json.cpp
  report/junit.cpp
  report/listing.cpp
  report/matrix_summary.cpp
  report/progress.cpp
  report/result.cpp
  report/tap.cpp
  report/trace.cpp
  run/account.cpp
  run/aftermath.cpp
  run/argument_run.cpp
  run/child_queue.cpp
  run/class_run.cpp
  run/death_text.cpp
  run/engine.cpp
  run/interception.cpp
  run/lock_provider.cpp
  run/lock_table.cpp
  run/parameters.cpp
  run/pattern_tracker.cpp
  run/pool.cpp
  run/rescue.cpp
  run/run_state.cpp
  run/scheduler.cpp
  run/scheduler_stall.cpp
  run/scheduler_waiters.cpp
  run/scope_steps.cpp
  run/suite_run.cpp
  run/test_run.cpp
  run/watchdog.cpp
  text/decoding.cpp
  text/glob.cpp
  text/nearest.cpp
  text/strings.cpp
  text/types.cpp
  text/utf8.cpp
  text/values.cpp
  "${CMAKE_CURRENT_BINARY_DIR}/html_page.cpp")
add_library(argosy::argosy ALIAS argosy)

# Each folder is one translation unit, which spares most of the time that the standard headers take. Clang's analyser
# looks into the included files only under such a name.
get_target_property(sources argosy SOURCES)
foreach(source IN LISTS sources)
  if(source MATCHES "^([a-z]+)/")
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "UnifiedSource_${CMAKE_MATCH_1}")
  endif()
endforeach()
set_target_properties(argosy PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
  UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
target_compile_features(argosy PUBLIC cxx_std_20)
target_include_directories(argosy
  PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" 
  PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(argosy PUBLIC Threads::Threads
  PRIVATE ${CMAKE_DL_LIBS} "$<BUILD_INTERFACE:CLI11::CLI11>" "$<BUILD_INTERFACE:nlohmann_json::nlohmann_json>")
if(argosy_fetched_fmt)
  target_link_libraries(argosy PRIVATE "$<BUILD_INTERFACE:fmt::fmt>")
else()
  target_link_libraries(argosy PRIVATE fmt::fmt)
endif()

add_library(argosy_main STATIC cli/main.cpp)
add_library(argosy::main ALIAS argosy_main)
target_link_libraries(argosy_main PUBLIC argosy)
set_target_properties(argosy_main PROPERTIES EXPORT_NAME main OUTPUT_NAME argosy-main)

# Where a program and its shared libraries each link the static library, visible symbols make them use one copy.
set_target_properties(argosy argosy_main PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET default)
# Lets GCC inline visible functions. It is safe with two copies, since all of a unit's symbols come from the same one.
target_compile_options(argosy PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
set_target_properties(argosy PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION})
_argosy_add_warnings(argosy)
_argosy_add_warnings(argosy_main)
