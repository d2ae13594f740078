// The compilers that the headers accept, and all that the headers need from a compiler beyond standard C++. This header
// works without exceptions and RTTI.
#pragma once

// Each refusal includes a file that does not exist, with the message as its name. That stops the compiler. After an
// #error it would go on, and print hundreds of errors that follow from the first.
#if defined(__apple_build_version__) && __clang_major__ < 15
#include "Argosy needs Apple Clang 15 or later"
#elif defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ < 16
#include "Argosy needs Clang 16 or later"
#elif defined(__GNUC__) && !defined(__clang__) && __GNUC__ < 11
#include "Argosy needs GCC 11 or later"
#elif __cplusplus < 202002L
#include "Argosy needs C++20: compile with -std=c++20 or later"
#endif

// Exports a symbol even from a shared library that hides its symbols, so that a program has only one copy of Argosy's
// state.
#define ARGOSY_DETAIL_API __attribute__((visibility("default")))
// Marks code that runs only after a failure, which keeps it out of the path of a passing check.
#define ARGOSY_DETAIL_COLD __attribute__((cold, noinline))
// Inlines a small template even without optimisation. Otherwise the compiler emits a function for each type that is
// checked, which takes longer than inlining it.
#define ARGOSY_DETAIL_INLINE __attribute__((always_inline)) inline

// The second macro of each pair expands its arguments, such as __LINE__, before the first joins or quotes them.
#define ARGOSY_DETAIL_JOIN_NOW(a, b) a##b
#define ARGOSY_DETAIL_JOIN(a, b) ARGOSY_DETAIL_JOIN_NOW(a, b)
#define ARGOSY_DETAIL_QUOTE_NOW(a) #a
#define ARGOSY_DETAIL_QUOTE(a) ARGOSY_DETAIL_QUOTE_NOW(a)

// These two macros enclose code that only forwards the user's values. Inside a template, the compiler no longer knows
// that a value was a literal that fits, so it would warn about an expression that draws no warning outside a check.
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

// These macros choose among the types in build_flags.hpp that name a flag. <version> defines the macros of the standard
// library, and gives the default of each one that the command line did not set.
#include <version>

#if defined(__GLIBCXX__)
#define ARGOSY_DETAIL_STANDARD_LIBRARY with_stdlib_libstdcxx
#elif defined(_LIBCPP_VERSION)
#define ARGOSY_DETAIL_STANDARD_LIBRARY with_stdlib_libcxx
#else
#define ARGOSY_DETAIL_STANDARD_LIBRARY with_another_standard_library
#endif

#if defined(__GLIBCXX__) && defined(_GLIBCXX_DEBUG)
#define ARGOSY_DETAIL_CONTAINERS with_D_GLIBCXX_DEBUG
#else
#define ARGOSY_DETAIL_CONTAINERS without_D_GLIBCXX_DEBUG
#endif

#if defined(__GLIBCXX__) && !_GLIBCXX_USE_CXX11_ABI
#define ARGOSY_DETAIL_STRINGS with_D_GLIBCXX_USE_CXX11_ABI_0
#else
#define ARGOSY_DETAIL_STRINGS without_D_GLIBCXX_USE_CXX11_ABI_0
#endif

#if !defined(__LDBL_MANT_DIG__) || __LDBL_MANT_DIG__ == 53
#define ARGOSY_DETAIL_LONG_DOUBLE with_mlong_double_64
#elif __LDBL_MANT_DIG__ == 64
#define ARGOSY_DETAIL_LONG_DOUBLE with_mlong_double_80
#else
#define ARGOSY_DETAIL_LONG_DOUBLE with_mlong_double_128
#endif
