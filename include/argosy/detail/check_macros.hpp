// What the check macros expand to. In every macro, `text` is the check as it was written, and `on_result` is
// continue_step for CHECK or end_step_unless for REQUIRE. The parentheses around `on_result(...)` keep the compiler
// from reading `continue_step(x)`, which is `void(x)`, as a declaration.
#pragma once

#include <argosy/detail/agree.hpp>
#include <argosy/detail/check.hpp>
#include <argosy/detail/eventually.hpp>
#include <argosy/detail/exceptions.hpp>
#include <argosy/detail/match.hpp>
#include <argosy/detail/message.hpp>
#include <argosy/detail/near.hpp>

// NOLINTBEGIN(bugprone-chained-comparison): a user's clang-tidy would otherwise see a chain in every check
#define ARGOSY_DETAIL_DECOMPOSE(...) (::argosy::detail::Decomposer{} <=> __VA_ARGS__)

#define ARGOSY_DETAIL_CONDITION(on_result, text, expected, ...) \
  (::argosy::detail::on_result(                                 \
      ::argosy::detail::expect<expected>(ARGOSY_DETAIL_SITE(text))->*ARGOSY_DETAIL_DECOMPOSE(__VA_ARGS__)))

#define ARGOSY_DETAIL_WITH_MESSAGE(on_result, text, decomposed, ...)                                          \
  (::argosy::detail::on_result(::argosy::detail::expect<true, true>(ARGOSY_DETAIL_SITE(text))->*decomposed || \
                               ::argosy::detail::FailureAwaitingMessage(ARGOSY_DETAIL_SITE(text))             \
                                   .add_message(::argosy::detail::message(__VA_ARGS__))))

#define ARGOSY_DETAIL_NEAR(on_result, text, ...) \
  (::argosy::detail::on_result(::argosy::detail::NearCheck(ARGOSY_DETAIL_SITE(text)).is_near(__VA_ARGS__)))

#define ARGOSY_DETAIL_THAT(on_result, text, ...) \
  (::argosy::detail::on_result(::argosy::detail::MatchCheck(ARGOSY_DETAIL_SITE(text)).that(__VA_ARGS__)))

#define ARGOSY_DETAIL_AGREES(text, ...) ::argosy::detail::AgreementCheck(ARGOSY_DETAIL_SITE(text)).add(__VA_ARGS__)

#define ARGOSY_DETAIL_TRY(on_result, text, if_thrown, if_not_thrown, ...) \
  do {                                                                    \
    try {                                                                 \
      ::argosy::detail::last_site = ARGOSY_DETAIL_SITE(text);             \
      static_cast<void>(__VA_ARGS__);                                     \
    } catch (...) {                                                       \
      (::argosy::detail::on_result(if_thrown));                           \
      break;                                                              \
    }                                                                     \
    (::argosy::detail::on_result(if_not_thrown));                         \
  } while (false)

#define ARGOSY_DETAIL_MUST_THROW(on_result, text, if_thrown, ...) \
  ARGOSY_DETAIL_TRY(on_result, text, if_thrown, ::argosy::detail::nothing_thrown(ARGOSY_DETAIL_SITE(text)), __VA_ARGS__)

#define ARGOSY_DETAIL_THROWS(on_result, text, ...) \
  ARGOSY_DETAIL_MUST_THROW(on_result, text, ::argosy::detail::thrown(), __VA_ARGS__)

#define ARGOSY_DETAIL_THROWS_AS(on_result, text, Type, ...) \
  ARGOSY_DETAIL_MUST_THROW(on_result, text, (::argosy::detail::thrown_as<Type>(ARGOSY_DETAIL_SITE(text))), __VA_ARGS__)

#define ARGOSY_DETAIL_THROWS_WITH(on_result, text, message, ...)                                              \
  ARGOSY_DETAIL_MUST_THROW(on_result, text, ::argosy::detail::thrown_with(ARGOSY_DETAIL_SITE(text), message), \
                           __VA_ARGS__)

#define ARGOSY_DETAIL_NOTHROW(on_result, text, ...) \
  ARGOSY_DETAIL_TRY(on_result, text, ::argosy::detail::thrown_unexpectedly(ARGOSY_DETAIL_SITE(text)), true, __VA_ARGS__)

#define ARGOSY_DETAIL_EVENTUALLY_AS(check, on_result, text, duration, ...)               \
  do {                                                                                   \
    ::argosy::detail::EventuallyCheck check(ARGOSY_DETAIL_SITE(text), duration);         \
    while (check.needs_another_try(ARGOSY_DETAIL_DECOMPOSE(__VA_ARGS__))) check.pause(); \
    (::argosy::detail::on_result(check.passed()));                                       \
  } while (false)

#define ARGOSY_DETAIL_EVENTUALLY(...) \
  ARGOSY_DETAIL_EVENTUALLY_AS(ARGOSY_DETAIL_JOIN(argosy_eventually_, __LINE__), __VA_ARGS__)

// NOLINTEND(bugprone-chained-comparison)

#define ARGOSY_DETAIL_CAPTURE(names, ...)                          \
  const ::argosy::detail::Info ARGOSY_DETAIL_JOIN(argosy_capture_, \
                                                  __LINE__)(::argosy::detail::captures(names, __VA_ARGS__))
