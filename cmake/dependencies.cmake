include("${CMAKE_CURRENT_LIST_DIR}/argosy-check-compiler.cmake")
if(argosy_compiler_refusal)
  message(FATAL_ERROR "${argosy_compiler_refusal}")
endif()

# _argosy_require(<package> <target> <Debian package> [HINT <text>] [GIT <repository> <tag>] [<find_package arguments>...])
#
# Makes <target> available. The macro prefers a target of the parent project, then the system's package, and then, if GIT
# is given, the headers of that tag. If it finds none of them, it stops with a message that says what to install.
macro(_argosy_require package target debian)
  cmake_parse_arguments(_argosy_require "" "HINT" "GIT" ${ARGN})
  if(NOT TARGET ${target})
    find_package(${package} ${_argosy_require_UNPARSED_ARGUMENTS} QUIET)
  endif()
  if(NOT TARGET ${target} AND _argosy_require_GIT AND ARGOSY_FETCH_DEPENDENCIES)
    _argosy_fetch_headers(${package} ${target} ${debian} ${_argosy_require_GIT})
  endif()
  if(NOT TARGET ${target})
    message(FATAL_ERROR "Argosy needs ${package}, which was not found. Install it (on Debian and Ubuntu: "
      "apt-get install ${debian}), or add its prefix to CMAKE_PREFIX_PATH. ${_argosy_require_HINT}")
  endif()
endmacro()

# Fetches a package and uses only its headers, through a target that the parent project cannot see. The package's own
# options, tests and install rules stay out of the build, and an installed Argosy does not need the package.
function(_argosy_fetch_headers package target debian repository tag)
  string(TOUPPER "${package}" upper)
  set(source "${FETCHCONTENT_SOURCE_DIR_${upper}}")
  if(source STREQUAL "")
    message(STATUS "Argosy: ${package} was not found, so ${tag} is fetched from ${repository}. To avoid the download, install "
      "it (on Debian and Ubuntu: apt-get install ${debian}), or set FETCHCONTENT_SOURCE_DIR_${upper}.")
    include(FetchContent)
    string(TOLOWER "argosy_${package}" name)
    FetchContent_Declare(${name} GIT_REPOSITORY "${repository}" GIT_TAG "${tag}" GIT_SHALLOW TRUE SOURCE_SUBDIR unused)
    FetchContent_MakeAvailable(${name})
    set(source "${${name}_SOURCE_DIR}")
  endif()
  if(IS_DIRECTORY "${source}/include")
    add_library(${target} INTERFACE IMPORTED)
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${source}/include" ARGOSY_FETCHED TRUE)
  endif()
endfunction()
