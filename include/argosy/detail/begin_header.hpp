// Every public header includes this file first, and end_header.hpp last.
#include <argosy/detail/compiler.hpp>
