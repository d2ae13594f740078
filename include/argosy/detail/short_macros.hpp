/// @file
/// The macros without the prefix `ARGOSY_`. `argosy.hpp` includes this header unless `ARGOSY_NO_SHORT_MACROS` is
/// defined.
#pragma once

#include <argosy/checks.hpp>
#include <argosy/declare.hpp>

// A macro that quotes its arguments repeats the definition of its long form instead of calling it. Passing the
// arguments on would expand them first, and a failure would no longer show what the user wrote.
#if defined(TEST) || defined(TEST_CASE) || defined(CHECK) || defined(REQUIRE) || defined(FAIL)
#error "another library has a macro such as TEST or CHECK: define ARGOSY_NO_SHORT_MACROS and use the ARGOSY_ forms"
#else

/// @addtogroup short_macros
/// @{

/// The short name of #ARGOSY_TEST_CLASS.
#define TEST_CLASS(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, false, void, __VA_ARGS__)
/// The short name of #ARGOSY_TEST_BASE.
#define TEST_BASE(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, true, void, __VA_ARGS__)
/// The short name of #ARGOSY_NESTED_CLASS.
#define NESTED_CLASS(Name, Outer, ...) ARGOSY_DETAIL_NESTED_CLASS(Name, #Name, Outer, #Outer, __VA_ARGS__)
/// The short name of #ARGOSY_TEST.
#define TEST(name, ...) ARGOSY_DETAIL_TEST(argosy_test_##name, #name, __VA_ARGS__)
/// The short name of #ARGOSY_TEST_CASE.
#define TEST_CASE(...) ARGOSY_TEST_CASE(__VA_ARGS__)
/// The short name of #ARGOSY_PREPARE.
#define PREPARE(...) ARGOSY_PREPARE(__VA_ARGS__)
/// The short name of #ARGOSY_ARGUMENT_SUPPLIER.
#define ARGUMENT_SUPPLIER(...) ARGOSY_ARGUMENT_SUPPLIER(__VA_ARGS__)
/// The short name of #ARGOSY_LOCK_PROVIDER.
#define LOCK_PROVIDER(...) ARGOSY_LOCK_PROVIDER(__VA_ARGS__)
/// The short name of #ARGOSY_BEFORE_ALL.
#define BEFORE_ALL(...) ARGOSY_BEFORE_ALL(__VA_ARGS__)
/// The short name of #ARGOSY_BEFORE_EACH.
#define BEFORE_EACH(...) ARGOSY_BEFORE_EACH(__VA_ARGS__)
/// The short name of #ARGOSY_AFTER_EACH.
#define AFTER_EACH(...) ARGOSY_AFTER_EACH(__VA_ARGS__)
/// The short name of #ARGOSY_AFTER_ALL.
#define AFTER_ALL(...) ARGOSY_AFTER_ALL(__VA_ARGS__)
/// The short name of #ARGOSY_CONCLUDE.
#define CONCLUDE(...) ARGOSY_CONCLUDE(__VA_ARGS__)

/// The short name of #ARGOSY_CHECK.
#define CHECK(...) ARGOSY_DETAIL_CONDITION(continue_step, "CHECK(" #__VA_ARGS__ ")", true, __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE.
#define REQUIRE(...) ARGOSY_DETAIL_CONDITION(end_step_unless, "REQUIRE(" #__VA_ARGS__ ")", true, __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_FALSE.
#define CHECK_FALSE(...) ARGOSY_DETAIL_CONDITION(continue_step, "CHECK_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_FALSE.
#define REQUIRE_FALSE(...) \
  ARGOSY_DETAIL_CONDITION(end_step_unless, "REQUIRE_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_NEAR.
#define CHECK_NEAR(...) ARGOSY_DETAIL_NEAR(continue_step, "CHECK_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_NEAR.
#define REQUIRE_NEAR(...) ARGOSY_DETAIL_NEAR(end_step_unless, "REQUIRE_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_THROWS.
#define CHECK_THROWS(...) ARGOSY_DETAIL_THROWS(continue_step, "CHECK_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_THROWS.
#define REQUIRE_THROWS(...) ARGOSY_DETAIL_THROWS(end_step_unless, "REQUIRE_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_THROWS_AS.
#define CHECK_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(continue_step, "CHECK_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_THROWS_AS.
#define REQUIRE_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(end_step_unless, "REQUIRE_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_THROWS_WITH.
#define CHECK_THROWS_WITH(message, ...) \
  ARGOSY_DETAIL_THROWS_WITH(continue_step, "CHECK_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_THROWS_WITH.
#define REQUIRE_THROWS_WITH(message, ...)                                                                    \
  ARGOSY_DETAIL_THROWS_WITH(end_step_unless, "REQUIRE_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, \
                            __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_NOTHROW.
#define CHECK_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(continue_step, "CHECK_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_NOTHROW.
#define REQUIRE_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(end_step_unless, "REQUIRE_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_THAT.
#define CHECK_THAT(...) ARGOSY_DETAIL_THAT(continue_step, "CHECK_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_THAT.
#define REQUIRE_THAT(...) ARGOSY_DETAIL_THAT(end_step_unless, "REQUIRE_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_EVENTUALLY.
#define CHECK_EVENTUALLY(duration, ...) \
  ARGOSY_DETAIL_EVENTUALLY(continue_step, "CHECK_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, __VA_ARGS__)
/// The short name of #ARGOSY_REQUIRE_EVENTUALLY.
#define REQUIRE_EVENTUALLY(duration, ...)                                                                    \
  ARGOSY_DETAIL_EVENTUALLY(end_step_unless, "REQUIRE_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, \
                           __VA_ARGS__)
/// The short name of #ARGOSY_CHECK_AGREES.
#define CHECK_AGREES(...) ARGOSY_DETAIL_AGREES("CHECK_AGREES(" #__VA_ARGS__ ")", __VA_ARGS__)

// A program that has its own macro of one of these two names keeps it.
#ifndef CHECK_MESSAGE
/// The short name of #ARGOSY_CHECK_MESSAGE.
#define CHECK_MESSAGE(condition, ...)                                                                                 \
  ARGOSY_DETAIL_WITH_MESSAGE(continue_step, "CHECK_MESSAGE(" #condition ", ...)", ARGOSY_DETAIL_DECOMPOSE(condition), \
                             __VA_ARGS__)
#endif
#ifndef REQUIRE_MESSAGE
/// The short name of #ARGOSY_REQUIRE_MESSAGE.
#define REQUIRE_MESSAGE(condition, ...)                                               \
  ARGOSY_DETAIL_WITH_MESSAGE(end_step_unless, "REQUIRE_MESSAGE(" #condition ", ...)", \
                             ARGOSY_DETAIL_DECOMPOSE(condition), __VA_ARGS__)
#endif

/// The short name of #ARGOSY_FAIL.
#define FAIL(...) ARGOSY_FAIL(__VA_ARGS__)
/// The short name of #ARGOSY_SKIP.
#define SKIP(...) ARGOSY_SKIP(__VA_ARGS__)
/// The short name of #ARGOSY_INFO.
#define INFO(...) ARGOSY_INFO(__VA_ARGS__)
/// The short name of #ARGOSY_REGISTER_EXCEPTION.
#define REGISTER_EXCEPTION(...) ARGOSY_REGISTER_EXCEPTION(__VA_ARGS__)
/// The short name of #ARGOSY_CAPTURE.
#define CAPTURE(...) ARGOSY_DETAIL_CAPTURE(#__VA_ARGS__, __VA_ARGS__)

/// @}

#endif
