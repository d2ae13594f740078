// What the headers need from the compiler and the preprocessor.
#pragma once

#if __cplusplus < 202002L
#error "Argosy needs C++20: compile with -std=c++20 or later"
#endif
#if !defined(__cpp_exceptions) || !defined(__cpp_rtti)
#error "Argosy needs exceptions and RTTI: compile tests without -fno-exceptions and -fno-rtti"
#endif

// Keeps one copy of the library's state in a program whose shared libraries hide their symbols.
#define ARGOSY_DETAIL_API __attribute__((visibility("default")))
#define ARGOSY_DETAIL_COLD __attribute__((cold, noinline))
// Also without optimisation, where each function that is emitted costs compile time.
#define ARGOSY_DETAIL_INLINE __attribute__((always_inline)) inline

#define ARGOSY_DETAIL_JOIN_NOW(a, b) a##b
#define ARGOSY_DETAIL_JOIN(a, b) ARGOSY_DETAIL_JOIN_NOW(a, b)
#define ARGOSY_DETAIL_QUOTE_NOW(a) #a
#define ARGOSY_DETAIL_QUOTE(a) ARGOSY_DETAIL_QUOTE_NOW(a)

// A literal that passes through a template is no longer known to fit, so code that only forwards the user's values
// would warn where the same expression, written in place, does not.
// clang-format off
#define ARGOSY_DETAIL_FORWARDING_BEGIN                             \
  _Pragma("GCC diagnostic push")                                   \
  _Pragma("GCC diagnostic ignored \"-Waddress\"")                  \
  _Pragma("GCC diagnostic ignored \"-Wconversion\"")               \
  _Pragma("GCC diagnostic ignored \"-Wdelete-non-virtual-dtor\"")  \
  _Pragma("GCC diagnostic ignored \"-Wdouble-promotion\"")         \
  _Pragma("GCC diagnostic ignored \"-Wfloat-conversion\"")         \
  _Pragma("GCC diagnostic ignored \"-Wfloat-equal\"")              \
  _Pragma("GCC diagnostic ignored \"-Wsign-compare\"")             \
  _Pragma("GCC diagnostic ignored \"-Wsign-conversion\"")          \
  _Pragma("GCC diagnostic ignored \"-Wzero-as-null-pointer-constant\"")
#define ARGOSY_DETAIL_FORWARDING_END _Pragma("GCC diagnostic pop")
// clang-format on
