# Turns on the warnings for one of Argosy's own targets. Users' targets get none of them.
function(_argosy_add_warnings target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast -Wnon-virtual-dtor
    $<$<BOOL:${ARGOSY_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()
