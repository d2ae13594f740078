// Every public header includes this file first and end_header.hpp last. The pair protects the header, and the headers
// that it includes, from the state of the user's file, and then restores that state. Pairs can nest, so neither
// file has `#pragma once`.
//
// The pair suspends a `#pragma pack`, and hides the macros of system headers whose names Argosy cannot avoid: its own
// public names, and names in the standard library and GoogleMock. For any other clash, choose another name. The pair
// cannot protect the body of a macro, which is expanded in the user's file. The test outside_system_macros finds
// clashes in both places.
//
// Two public headers have no such pair, because a program may include them without linking Argosy: version.hpp and
// printer.hpp.

#pragma pack(push)
#pragma pack()

#pragma push_macro("Bool")  // <X11/Xlib.h>
#undef Bool
#pragma push_macro("None")  // <X11/X.h>
#undef None
#pragma push_macro("Status")  // <X11/Xlib.h>
#undef Status
#pragma push_macro("index")  // <X11/Xos.h>
#undef index
#pragma push_macro("max")  // <windows.h>
#undef max
#pragma push_macro("min")  // <windows.h>
#undef min
#pragma push_macro("timeout")  // <curses.h>
#undef timeout

#include <argosy/detail/build_flags.hpp>
