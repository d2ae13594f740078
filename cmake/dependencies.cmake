# argosy_require(<package> <target> <Debian package> [HINT <text>] [<find_package arguments>...])
#
# Finds a package unless a parent project has its target already, and else says what to install.
macro(argosy_require package target debian)
  cmake_parse_arguments(argosy_require "" "HINT" "" ${ARGN})
  if(NOT TARGET ${target})
    find_package(${package} ${argosy_require_UNPARSED_ARGUMENTS} QUIET)
  endif()
  if(NOT TARGET ${target})
    message(FATAL_ERROR "Argosy needs ${package}, which was not found. Install it (on Debian and Ubuntu: "
      "apt-get install ${debian}), or add its prefix to CMAKE_PREFIX_PATH. ${argosy_require_HINT}")
  endif()
endmacro()
