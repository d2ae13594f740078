# argosy_link_tests(<target> <library>...)
#
# Links libraries that hold tests. Nothing refers to a test by name, so a linker would drop them.
function(argosy_link_tests target)
  if(NOT ARGN)
    message(FATAL_ERROR "argosy_link_tests: name the libraries to link into \"${target}\"")
  endif()
  foreach(library IN LISTS ARGN)
    if(NOT TARGET "${library}")
      message(FATAL_ERROR "argosy_link_tests: \"${library}\" is no target; call this after add_library")
    endif()
    get_target_property(type "${library}" TYPE)
    # As an option it comes before any other mention of the library, whose members are then not loaded twice.
    if(type STREQUAL "STATIC_LIBRARY" OR type STREQUAL "UNKNOWN_LIBRARY")
      target_link_options("${target}" PRIVATE
        "SHELL:-Wl,--push-state,--whole-archive \"$<TARGET_FILE:${library}>\" -Wl,--pop-state")
    elseif(type STREQUAL "SHARED_LIBRARY")
      target_link_options("${target}" PRIVATE
        "SHELL:-Wl,--push-state,--no-as-needed \"$<TARGET_FILE:${library}>\" -Wl,--pop-state")
    elseif(NOT type STREQUAL "OBJECT_LIBRARY")
      message(FATAL_ERROR "argosy_link_tests: \"${library}\" is no static, shared or object library")
    endif()
    target_link_libraries("${target}" PRIVATE "${library}")
  endforeach()
endfunction()
