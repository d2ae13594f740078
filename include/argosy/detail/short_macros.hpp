// The macros without their prefix. Those that quote their arguments do so here: passing them on would expand them
// first.
#pragma once

#include <argosy/checks.hpp>
#include <argosy/declare.hpp>

#if defined(TEST) || defined(TEST_CASE) || defined(CHECK) || defined(REQUIRE) || defined(FAIL)
#error "another library has a macro such as TEST or CHECK: define ARGOSY_NO_SHORT_MACROS and use the ARGOSY_ forms"
#else

#define TEST_CLASS(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, false, __VA_ARGS__)
#define TEST_BASE(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, true, __VA_ARGS__)
#define TEST(name, ...) ARGOSY_DETAIL_TEST(argosy_test_##name, #name, __VA_ARGS__)
#define TEST_CASE(...) ARGOSY_TEST_CASE(__VA_ARGS__)
#define PREPARE(...) ARGOSY_PREPARE(__VA_ARGS__)
#define ARGUMENT_SUPPLIER(...) ARGOSY_ARGUMENT_SUPPLIER(__VA_ARGS__)
#define LOCK_PROVIDER(...) ARGOSY_LOCK_PROVIDER(__VA_ARGS__)
#define BEFORE_ALL(...) ARGOSY_BEFORE_ALL(__VA_ARGS__)
#define BEFORE_EACH(...) ARGOSY_BEFORE_EACH(__VA_ARGS__)
#define AFTER_EACH(...) ARGOSY_AFTER_EACH(__VA_ARGS__)
#define AFTER_ALL(...) ARGOSY_AFTER_ALL(__VA_ARGS__)
#define CONCLUDE(...) ARGOSY_CONCLUDE(__VA_ARGS__)

#define CHECK(...) ARGOSY_DETAIL_CONDITION(go_on, "CHECK(" #__VA_ARGS__ ")", true, __VA_ARGS__)
#define REQUIRE(...) ARGOSY_DETAIL_CONDITION(require, "REQUIRE(" #__VA_ARGS__ ")", true, __VA_ARGS__)
#define CHECK_FALSE(...) ARGOSY_DETAIL_CONDITION(go_on, "CHECK_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)
#define REQUIRE_FALSE(...) ARGOSY_DETAIL_CONDITION(require, "REQUIRE_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)
#define CHECK_NEAR(...) ARGOSY_DETAIL_NEAR(go_on, "CHECK_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)
#define REQUIRE_NEAR(...) ARGOSY_DETAIL_NEAR(require, "REQUIRE_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)
#define CHECK_THROWS(...) ARGOSY_DETAIL_THROWS(go_on, "CHECK_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)
#define REQUIRE_THROWS(...) ARGOSY_DETAIL_THROWS(require, "REQUIRE_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)
#define CHECK_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(go_on, "CHECK_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)
#define REQUIRE_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(require, "REQUIRE_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)
#define CHECK_THROWS_WITH(message, ...) \
  ARGOSY_DETAIL_THROWS_WITH(go_on, "CHECK_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, __VA_ARGS__)
#define REQUIRE_THROWS_WITH(message, ...) \
  ARGOSY_DETAIL_THROWS_WITH(require, "REQUIRE_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, __VA_ARGS__)
#define CHECK_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(go_on, "CHECK_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)
#define REQUIRE_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(require, "REQUIRE_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)
#define CHECK_THAT(...) ARGOSY_DETAIL_THAT(go_on, "CHECK_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)
#define REQUIRE_THAT(...) ARGOSY_DETAIL_THAT(require, "REQUIRE_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)
#define CHECK_EVENTUALLY(duration, ...) \
  ARGOSY_DETAIL_EVENTUALLY(go_on, "CHECK_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, __VA_ARGS__)
#define REQUIRE_EVENTUALLY(duration, ...) \
  ARGOSY_DETAIL_EVENTUALLY(require, "REQUIRE_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, __VA_ARGS__)

#define FAIL(...) ARGOSY_FAIL(__VA_ARGS__)
#define SKIP(...) ARGOSY_SKIP(__VA_ARGS__)
#define INFO(...) ARGOSY_INFO(__VA_ARGS__)
#define REGISTER_EXCEPTION(...) ARGOSY_REGISTER_EXCEPTION(__VA_ARGS__)
#define CAPTURE(...) ARGOSY_DETAIL_CAPTURE(#__VA_ARGS__, __VA_ARGS__)

#endif
