// The check macros. After a failure CHECK goes on, and REQUIRE ends the step. Any thread may use them: see bind.hpp.
// Each also exists without "ARGOSY_", unless ARGOSY_NO_SHORT_MACROS is defined.
#pragma once

#include <argosy/detail/check_macros.hpp>

/// The condition is true. A failure shows the operands of a comparison.
#define ARGOSY_CHECK(...) ARGOSY_DETAIL_CONDITION(go_on, "CHECK(" #__VA_ARGS__ ")", true, __VA_ARGS__)
#define ARGOSY_REQUIRE(...) ARGOSY_DETAIL_CONDITION(require, "REQUIRE(" #__VA_ARGS__ ")", true, __VA_ARGS__)

/// The condition is false.
#define ARGOSY_CHECK_FALSE(...) ARGOSY_DETAIL_CONDITION(go_on, "CHECK_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)
#define ARGOSY_REQUIRE_FALSE(...) \
  ARGOSY_DETAIL_CONDITION(require, "REQUIRE_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)

/// `(a, b, tolerance)`: a and b are at most the tolerance apart. NaN is near nothing.
#define ARGOSY_CHECK_NEAR(...) ARGOSY_DETAIL_NEAR(go_on, "CHECK_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)
#define ARGOSY_REQUIRE_NEAR(...) ARGOSY_DETAIL_NEAR(require, "REQUIRE_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)

/// The expression throws.
#define ARGOSY_CHECK_THROWS(...) ARGOSY_DETAIL_THROWS(go_on, "CHECK_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)
#define ARGOSY_REQUIRE_THROWS(...) ARGOSY_DETAIL_THROWS(require, "REQUIRE_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)

/// The expression throws a Type, or something derived from it.
#define ARGOSY_CHECK_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(go_on, "CHECK_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)
#define ARGOSY_REQUIRE_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(require, "REQUIRE_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)

/// The expression throws, and the message equals the text or suits the matcher.
#define ARGOSY_CHECK_THROWS_WITH(message, ...) \
  ARGOSY_DETAIL_THROWS_WITH(go_on, "CHECK_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, __VA_ARGS__)
#define ARGOSY_REQUIRE_THROWS_WITH(message, ...) \
  ARGOSY_DETAIL_THROWS_WITH(require, "REQUIRE_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, __VA_ARGS__)

/// The expression does not throw.
#define ARGOSY_CHECK_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(go_on, "CHECK_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)
#define ARGOSY_REQUIRE_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(require, "REQUIRE_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)

/// `(value, matcher)`: see matchers.hpp.
#define ARGOSY_CHECK_THAT(...) ARGOSY_DETAIL_THAT(go_on, "CHECK_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)
#define ARGOSY_REQUIRE_THAT(...) ARGOSY_DETAIL_THAT(require, "REQUIRE_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)

/// The condition becomes true within the duration. It is evaluated again and again until then.
#define ARGOSY_CHECK_EVENTUALLY(duration, ...) \
  ARGOSY_DETAIL_EVENTUALLY(go_on, "CHECK_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, __VA_ARGS__)
#define ARGOSY_REQUIRE_EVENTUALLY(duration, ...) \
  ARGOSY_DETAIL_EVENTUALLY(require, "REQUIRE_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, __VA_ARGS__)

/// Fails and ends the step. The message is its parts in a row, text as it is and other values printed.
#define ARGOSY_FAIL(...) ::argosy::detail::fail_step(ARGOSY_DETAIL_SITE("FAIL"), ::argosy::detail::message(__VA_ARGS__))

/// Ends the step without failing it. The reason is made like FAIL's message.
#define ARGOSY_SKIP(...) ::argosy::detail::skip_step(ARGOSY_DETAIL_SITE("SKIP"), ::argosy::detail::message(__VA_ARGS__))

/// Adds a line to this thread's failures until the end of the block. It is made like FAIL's message, here and now.
#define ARGOSY_INFO(...) \
  const ::argosy::detail::Info ARGOSY_DETAIL_JOIN(argosy_info_, __LINE__)(::argosy::detail::message(__VA_ARGS__))

/// As INFO, with a line "name = value" for each variable.
#define ARGOSY_CAPTURE(...) ARGOSY_DETAIL_CAPTURE(#__VA_ARGS__, __VA_ARGS__)

/// At namespace scope: shows a thrown Type through its argosy::Printer or operator<<.
#define ARGOSY_REGISTER_EXCEPTION(...) \
  static_assert(::argosy::detail::keep(&::argosy::detail::ExceptionPrinterFor<__VA_ARGS__>::node))

namespace argosy {

/// Records a failure as CHECK does, and returns. For adapters to other libraries. `file` may be empty.
ARGOSY_DETAIL_API void report_failure(std::string_view file, int line, std::string_view message);

}  // namespace argosy
