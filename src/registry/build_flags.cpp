// Defines the overloads for the flags that the library is built with. The header explains their purpose.
#include <argosy/detail/build_flags.hpp>

namespace argosy::detail {

void argosy_must_be_built(ARGOSY_DETAIL_STANDARD_LIBRARY /*flag*/) noexcept {}
void argosy_must_be_built(ARGOSY_DETAIL_CONTAINERS /*flag*/) noexcept {}
void argosy_must_be_built(ARGOSY_DETAIL_STRINGS /*flag*/) noexcept {}
void argosy_must_be_built(ARGOSY_DETAIL_LONG_DOUBLE /*flag*/) noexcept {}
void argosy_must_be_built(EnumFlag /*flag*/) noexcept {}

}  // namespace argosy::detail
