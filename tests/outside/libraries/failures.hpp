// Lets a test program verify the messages of checks that fail.
#pragma once

#include <argosy/argosy.hpp>
#include <argosy/matchers.hpp>

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

/// Tells the script what the next failure of this test must show below its first line. `0x…` stands for any address.
inline void announce_failure(std::string_view details) {
  std::printf("<expected>%.*s</expected>", static_cast<int>(details.size()), details.data());
}

inline std::vector<std::string> list_of(std::vector<std::string> texts) { return texts; }

/// Runs checks that must fail exactly once, with the given details.
#define FAILS_WITH(details, ...) \
  do {                           \
    announce_failure(details);   \
    __VA_ARGS__;                 \
  } while (false)

/// Verifies that an `if` finds the condition true, and that a check does too.
#define HOLDS(...)                       \
  CHECK(static_cast<bool>(__VA_ARGS__)); \
  CHECK(__VA_ARGS__)

/// Verifies how a value is printed.
#define PRINTS(text, ...) CHECK(argosy::to_text(__VA_ARGS__) == text)

/// Defines a test class with the given body of a supplier, and verifies the names of its arguments. `names` is a braced
/// list in parentheses.
#define NAMES_ARGUMENTS(Class, names, ...)                                                              \
  struct Class {                                                                                        \
    TEST_CLASS(Class);                                                                                  \
    ARGUMENT_SUPPLIER() { __VA_ARGS__; }                                                                \
    TEST(is_named)(argosy::ArgumentContext & context) { seen.emplace_back(context.argument().name()); } \
    CONCLUDE() { CHECK(seen == list_of names); }                                                        \
    static inline std::vector<std::string> seen;                                                        \
  }
