# argosy_link_tests(<target> <library>...)
#
# Links libraries that contain tests. No code refers to a test by name, so an ordinary link would drop the tests.
function(argosy_link_tests target)
  if(NOT ARGN)
    message(FATAL_ERROR "argosy_link_tests: name the libraries to link into \"${target}\"")
  endif()
  foreach(library IN LISTS ARGN)
    if(NOT TARGET "${library}")
      message(FATAL_ERROR "argosy_link_tests: \"${library}\" is not a target; call argosy_link_tests after add_library")
    endif()
    get_target_property(type "${library}" TYPE)
    # A link option comes before every other mention of the library on the command line, so the linker does not load the
    # library's members twice.
    if(type STREQUAL "STATIC_LIBRARY" OR type STREQUAL "UNKNOWN_LIBRARY")
      target_link_options("${target}" PRIVATE
        "SHELL:-Wl,--push-state,--whole-archive \"$<TARGET_FILE:${library}>\" -Wl,--pop-state")
    elseif(type STREQUAL "SHARED_LIBRARY")
      target_link_options("${target}" PRIVATE
        "SHELL:-Wl,--push-state,--no-as-needed \"$<TARGET_FILE:${library}>\" -Wl,--pop-state")
    elseif(NOT type STREQUAL "OBJECT_LIBRARY")
      message(FATAL_ERROR "argosy_link_tests: \"${library}\" is not a static, shared or object library")
    endif()
    target_link_libraries("${target}" PRIVATE "${library}")
  endforeach()
endfunction()
