// The macros that the tests of conditions and operands share.
#pragma once

#include "support/harness.hpp"

// Runs the given checks in a test, and returns their failure messages.
#define MESSAGE_OF(...) failures_of([&] { __VA_ARGS__; })

// Verifies that an `if`, a CHECK and a CHECK_FALSE all find the condition to have the expected value.
#define AGREES(expected, ...)                                       \
  CHECK(static_cast<bool>(__VA_ARGS__) == expected);                \
  CHECK(MESSAGE_OF(ARGOSY_CHECK(__VA_ARGS__)).empty() == expected); \
  CHECK(MESSAGE_OF(ARGOSY_CHECK_FALSE(__VA_ARGS__)).empty() != expected)
