# The HTML report's page is turned into a source file at configure time, so that the lint finds it without a build.
file(GLOB html_files CONFIGURE_DEPENDS report/html/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${html_files})
execute_process(COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/report/html/embed.sh" OUTPUT_VARIABLE html_page COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT html_page.cpp CONTENT "@html_page@" @ONLY)

# The sources are found by a pattern, as in BUILD.bazel, so that a new file or subfolder needs no change to either build.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(FILTER sources INCLUDE REGEX "^[a-z_]+/")
list(FILTER sources EXCLUDE REGEX "^cli/main.cpp$|CMakeFiles/")
add_library(argosy ${sources} "${CMAKE_CURRENT_BINARY_DIR}/html_page.cpp")
add_library(argosy::argosy ALIAS argosy)

# Each folder, with its subfolders, is one translation unit, so that the standard headers are parsed once per folder.
# Clang's static analyser looks into the included .cpp files only if the unit's name contains "UnifiedSource".
# With ARGOSY_TWO_UNITS, these folders form one unit and the others a second, so that most templates are compiled only twice.
set(first_unit cli events integrations plan registry report settings workers)
foreach(source IN LISTS sources)
  string(REGEX MATCH "^[a-z_]+" unit "${source}")
  if(ARGOSY_TWO_UNITS AND unit IN_LIST first_unit)
    set(unit first)
  elseif(ARGOSY_TWO_UNITS)
    set(unit second)
  endif()
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "UnifiedSource_${unit}")
endforeach()
set_target_properties(argosy PROPERTIES UNITY_BUILD ${ARGOSY_UNITY_BUILD} UNITY_BUILD_MODE GROUP
  UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
if(ARGOSY_PRECOMPILE_HEADERS AND NOT ARGOSY_TWO_UNITS)
  target_precompile_headers(argosy PRIVATE ${argosy_common_headers})
endif()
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
# These flags change the types that Argosy passes to fmt, and a compiled fmt was probably built without them.
if(CMAKE_CXX_FLAGS MATCHES "_GLIBCXX_USE_CXX11_ABI=0|-mlong-double-|-stdlib=libc\\+\\+")
  target_compile_definitions(argosy PRIVATE FMT_HEADER_ONLY)
endif()

add_library(argosy_main STATIC cli/main.cpp)
add_library(argosy::main ALIAS argosy_main)
target_link_libraries(argosy_main PUBLIC argosy)
set_target_properties(argosy_main PROPERTIES EXPORT_NAME main OUTPUT_NAME argosy-main)

# If a program and its shared libraries each link the static library, visible symbols make them all use one copy of it.
set_target_properties(argosy argosy_main PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET default)
# This flag lets GCC inline visible functions. It is safe even if a process has two copies of the library, because the
# dynamic linker takes all symbols of one translation unit from the same copy.
target_compile_options(argosy PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
set_target_properties(argosy PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION})
_argosy_add_warnings(argosy)
_argosy_add_warnings(argosy_main)
# A local name may hide a name that is private to another folder. The builds with a unit for each folder find the other cases.
if(ARGOSY_TWO_UNITS)
  target_compile_options(argosy PRIVATE -Wno-shadow)
endif()
