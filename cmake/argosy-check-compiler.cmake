# Sets `argosy_compiler_refusal` to a one-line message if the C++ compiler is too old for Argosy, and to "" otherwise.
set(argosy_compiler_refusal "")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  set(argosy_compiler_refusal "Argosy needs GCC 11 or newer, but this is GCC ${CMAKE_CXX_COMPILER_VERSION}.")
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
  set(argosy_compiler_refusal "Argosy needs Clang 16 or newer, but this is Clang ${CMAKE_CXX_COMPILER_VERSION}.")
endif()
