# At configure time, so that the lint finds the file without a build.
file(GLOB html_files CONFIGURE_DEPENDS report/html/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${html_files})
execute_process(COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/report/html/embed.sh" OUTPUT_VARIABLE html_page COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT html_page.cpp CONTENT "@html_page@" @ONLY)

# By pattern, as in BUILD.bazel, so that a new source file needs no change to either build.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(FILTER sources INCLUDE REGEX "^[a-z]+/")
list(FILTER sources EXCLUDE REGEX "^cli/main.cpp$|CMakeFiles/")
add_library(argosy ${sources} "${CMAKE_CURRENT_BINARY_DIR}/html_page.cpp")
add_library(argosy::argosy ALIAS argosy)

# Each folder is one translation unit, which spares most of the time that the standard headers take. Clang's analyser
# looks into the included files only under such a name.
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
