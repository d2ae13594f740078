// The language features, attributes and preprocessor helpers that the headers need.
#pragma once

#if __cplusplus < 202002L
#error "Argosy needs C++20: compile with -std=c++20 or later"
#endif
#if !defined(__cpp_exceptions) || !defined(__cpp_rtti)
#error "Argosy needs exceptions and RTTI: compile tests without -fno-exceptions and -fno-rtti"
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
