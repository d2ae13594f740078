// Refuses a file whose flags give types another layout than they have in the compiled library.
//
// The headers cannot know how the library was built, so the linker makes the comparison. Each such flag has a type for
// each of its states, and each type selects one overload of argosy_must_be_built(). The library defines only the
// overloads for its own flags, in src/registry/build_flags.cpp. Every file that includes this header calls the
// overloads for its flags, so a difference is a link error that names the flag:
//
//     undefined reference to `argosy::detail::argosy_must_be_built(argosy::detail::with_D_GLIBCXX_DEBUG)'
//
// The calls are made before main(), because neither --gc-sections nor link-time optimisation may remove such a call.
// This header works without exceptions and RTTI.
#pragma once

#include <argosy/detail/compiler.hpp>

namespace argosy::detail {

struct PackingProbe {
  char first;
  void* second;
};

// Building the library with this flag would not help, because the system's libraries expect unpacked structs.
inline constexpr bool structs_are_packed = alignof(PackingProbe) < alignof(void*);
static_assert(!structs_are_packed, "Argosy does not work with -fpack-struct: compile this file without that flag");

}  // namespace argosy::detail

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace argosy::detail {

/// Refuses standard types that were defined under a `#pragma pack`, before begin_header.hpp could suspend it. Each of
/// the types must contain a member that is aligned like a pointer.
template <class... StandardTypes>
constexpr bool require_unpacked() {
  static_assert(structs_are_packed || ((alignof(StandardTypes) >= alignof(void*)) && ...),
                "a standard header was included under a #pragma pack: include Argosy before that #pragma pack");
  return true;
}

static_assert(require_unpacked<std::string, std::string_view, std::vector<char>>());

struct with_stdlib_libstdcxx {};
struct with_stdlib_libcxx {};
struct with_another_standard_library {};

struct with_D_GLIBCXX_DEBUG {};
struct without_D_GLIBCXX_DEBUG {};

struct with_D_GLIBCXX_USE_CXX11_ABI_0 {};
struct without_D_GLIBCXX_USE_CXX11_ABI_0 {};

struct with_mlong_double_64 {};
struct with_mlong_double_80 {};
struct with_mlong_double_128 {};

// Argosy's own enums have a fixed size, but those inside std::map and std::regex do not. The linker keeps one copy of
// each inline function, so the library could call a copy from the user's file that writes only a part of an enum.
struct with_fshort_enums {};
struct without_fshort_enums {};

enum EnumProbe { enum_probe };  // NOLINT(performance-enum-size): the compiler must choose the size
using EnumFlag = std::conditional_t<(sizeof(EnumProbe) < sizeof(int)), with_fshort_enums, without_fshort_enums>;

ARGOSY_DETAIL_API void argosy_must_be_built(ARGOSY_DETAIL_STANDARD_LIBRARY) noexcept;
ARGOSY_DETAIL_API void argosy_must_be_built(ARGOSY_DETAIL_CONTAINERS) noexcept;
ARGOSY_DETAIL_API void argosy_must_be_built(ARGOSY_DETAIL_STRINGS) noexcept;
ARGOSY_DETAIL_API void argosy_must_be_built(ARGOSY_DETAIL_LONG_DOUBLE) noexcept;
ARGOSY_DETAIL_API void argosy_must_be_built(EnumFlag) noexcept;

/// The flags are template arguments, so that the linker does not merge the variables of files with different flags.
template <class... Flags>
inline const bool flags_match = (argosy_must_be_built(Flags{}), ..., true);

// Taking the address instantiates the variable.
[[maybe_unused]] static constexpr const bool* flags_of_this_file =
    &flags_match<ARGOSY_DETAIL_STANDARD_LIBRARY, ARGOSY_DETAIL_CONTAINERS, ARGOSY_DETAIL_STRINGS,
                 ARGOSY_DETAIL_LONG_DOUBLE, EnumFlag>;

}  // namespace argosy::detail
