// Every public header includes this file last. It restores what begin_header.hpp has changed.

#pragma pop_macro("Bool")
#pragma pop_macro("None")
#pragma pop_macro("Status")
#pragma pop_macro("index")
#pragma pop_macro("max")
#pragma pop_macro("min")
#pragma pop_macro("timeout")

#pragma pack(pop)
