// Every public header includes this file last, and begin_header.hpp first.
