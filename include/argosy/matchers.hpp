// Matchers for CHECK_THAT and CHECK_THROWS_WITH, in the namespace argosy::matchers. A matcher owns copies of what it
// was built from, so it can be kept.
#pragma once

#include <argosy/matchers/matcher.hpp>
#include <argosy/matchers/numbers.hpp>
#include <argosy/matchers/ranges.hpp>
#include <argosy/matchers/text.hpp>
#include <argosy/matchers/values.hpp>
