/// @file
/// Includes all matchers for `CHECK_THAT` and `CHECK_THROWS_WITH`.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/matchers/matcher.hpp>
#include <argosy/matchers/numbers.hpp>
#include <argosy/matchers/ranges.hpp>
#include <argosy/matchers/text.hpp>
#include <argosy/matchers/values.hpp>

#include <argosy/detail/end_header.hpp>
