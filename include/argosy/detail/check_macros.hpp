// What the check macros expand to. `verdict` is go_on or require, and `text` is the check as it was written.
// Parentheses around a verdict keep it from being read as a declaration.
#pragma once

#include <argosy/detail/check.hpp>
#include <argosy/detail/exceptions.hpp>
#include <argosy/detail/match.hpp>
#include <argosy/detail/message.hpp>
#include <argosy/detail/poll.hpp>

// NOLINTBEGIN(bugprone-chained-comparison): for users' clang-tidy too, which would see a chain in every comparison
#define ARGOSY_DETAIL_DECOMPOSE(...) \
  (static_cast<::argosy::detail::Decomposer&&>(::argosy::detail::decomposer) <=> __VA_ARGS__)

#define ARGOSY_DETAIL_CONDITION(verdict, text, expected, ...) \
  (::argosy::detail::verdict(                                 \
      ::argosy::detail::expect<expected>(ARGOSY_DETAIL_SITE(text))->*ARGOSY_DETAIL_DECOMPOSE(__VA_ARGS__)))

#define ARGOSY_DETAIL_NEAR(verdict, text, ...) \
  (::argosy::detail::verdict(::argosy::detail::NearCheck(ARGOSY_DETAIL_SITE(text)).is_near(__VA_ARGS__)))

#define ARGOSY_DETAIL_THAT(verdict, text, ...) \
  (::argosy::detail::verdict(::argosy::detail::MatchCheck(ARGOSY_DETAIL_SITE(text)).that(__VA_ARGS__)))

#define ARGOSY_DETAIL_TRY(verdict, text, if_thrown, if_not_thrown, ...) \
  do {                                                                  \
    try {                                                               \
      ::argosy::detail::last_site = ARGOSY_DETAIL_SITE(text);           \
      static_cast<void>(__VA_ARGS__);                                   \
    } catch (...) {                                                     \
      (::argosy::detail::verdict(if_thrown));                           \
      break;                                                            \
    }                                                                   \
    (::argosy::detail::verdict(if_not_thrown));                         \
  } while (false)

#define ARGOSY_DETAIL_MUST_THROW(verdict, text, if_thrown, ...) \
  ARGOSY_DETAIL_TRY(verdict, text, if_thrown, ::argosy::detail::nothing_thrown(ARGOSY_DETAIL_SITE(text)), __VA_ARGS__)

#define ARGOSY_DETAIL_THROWS(verdict, text, ...) \
  ARGOSY_DETAIL_MUST_THROW(verdict, text, ::argosy::detail::thrown(), __VA_ARGS__)

#define ARGOSY_DETAIL_THROWS_AS(verdict, text, Type, ...) \
  ARGOSY_DETAIL_MUST_THROW(verdict, text, (::argosy::detail::thrown_as<Type>(ARGOSY_DETAIL_SITE(text))), __VA_ARGS__)

#define ARGOSY_DETAIL_THROWS_WITH(verdict, text, message, ...) \
  ARGOSY_DETAIL_MUST_THROW(verdict, text, ::argosy::detail::thrown_with(ARGOSY_DETAIL_SITE(text), message), __VA_ARGS__)

#define ARGOSY_DETAIL_NOTHROW(verdict, text, ...) \
  ARGOSY_DETAIL_TRY(verdict, text, ::argosy::detail::thrown_unexpectedly(ARGOSY_DETAIL_SITE(text)), true, __VA_ARGS__)

#define ARGOSY_DETAIL_EVENTUALLY_AS(poll, verdict, text, duration, ...)    \
  do {                                                                     \
    ::argosy::detail::Poll poll(ARGOSY_DETAIL_SITE(text), duration);       \
    while (poll.again(ARGOSY_DETAIL_DECOMPOSE(__VA_ARGS__))) poll.pause(); \
    (::argosy::detail::verdict(poll.passed()));                            \
  } while (false)

#define ARGOSY_DETAIL_EVENTUALLY(...) \
  ARGOSY_DETAIL_EVENTUALLY_AS(ARGOSY_DETAIL_JOIN(argosy_poll_, __LINE__), __VA_ARGS__)

// NOLINTEND(bugprone-chained-comparison)

#define ARGOSY_DETAIL_CAPTURE(names, ...)                          \
  const ::argosy::detail::Info ARGOSY_DETAIL_JOIN(argosy_capture_, \
                                                  __LINE__)(::argosy::detail::captures(names, __VA_ARGS__))
