/// @file
/// The check macros, and the macros that fail, skip or describe a step.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/check_macros.hpp>

/// @addtogroup checks
/// @{

/// Checks that a condition is true. If it is false, the step fails and continues.
/// @code
/// CHECK(store.size() == 3);
/// @endcode
/// If the condition is a comparison, the failure shows both operands and where they differ. Each operand is evaluated
/// once, and nothing is formatted if the check passes. Signed and unsigned integers are compared by their mathematical
/// values. `&&` and `||` short-circuit as usual, but the failure cannot show their operands. To add a message, use
/// #ARGOSY_CHECK_MESSAGE.
#define ARGOSY_CHECK(...) ARGOSY_DETAIL_CONDITION(continue_step, "CHECK(" #__VA_ARGS__ ")", true, __VA_ARGS__)

/// Like #ARGOSY_CHECK, but a failure also ends the step.
/// @code
/// REQUIRE(row != nullptr);
/// CHECK(row->name == "ada");
/// @endcode
#define ARGOSY_REQUIRE(...) ARGOSY_DETAIL_CONDITION(end_step_unless, "REQUIRE(" #__VA_ARGS__ ")", true, __VA_ARGS__)

/// Checks that a condition is false. Unlike `CHECK(!value)`, `CHECK_FALSE(value)` can show the value.
#define ARGOSY_CHECK_FALSE(...) \
  ARGOSY_DETAIL_CONDITION(continue_step, "CHECK_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)
/// Like #ARGOSY_CHECK_FALSE, but a failure also ends the step.
#define ARGOSY_REQUIRE_FALSE(...) \
  ARGOSY_DETAIL_CONDITION(end_step_unless, "REQUIRE_FALSE(" #__VA_ARGS__ ")", false, __VA_ARGS__)

/// Like #ARGOSY_CHECK, but a failure also shows a message.
/// @code
/// CHECK_MESSAGE(reply.status == 200, "the server said ", reply.body);
/// @endcode
/// @param condition The condition. It cannot contain a comma outside parentheses.
/// @param ... The parts of the message, as for #ARGOSY_FAIL. They are evaluated only if the condition is false.
#define ARGOSY_CHECK_MESSAGE(condition, ...)                                                                          \
  ARGOSY_DETAIL_WITH_MESSAGE(continue_step, "CHECK_MESSAGE(" #condition ", ...)", ARGOSY_DETAIL_DECOMPOSE(condition), \
                             __VA_ARGS__)
/// Like #ARGOSY_CHECK_MESSAGE, but a failure also ends the step.
#define ARGOSY_REQUIRE_MESSAGE(condition, ...)                                        \
  ARGOSY_DETAIL_WITH_MESSAGE(end_step_unless, "REQUIRE_MESSAGE(" #condition ", ...)", \
                             ARGOSY_DETAIL_DECOMPOSE(condition), __VA_ARGS__)

/// Checks that two numbers or durations are at most a tolerance apart.
/// @code
/// CHECK_NEAR(0.1 * 3, 0.3, 1e-12);  // the two values, and then the tolerance
/// @endcode
/// NaN is not near any value. Two equal infinities are near each other.
#define ARGOSY_CHECK_NEAR(...) ARGOSY_DETAIL_NEAR(continue_step, "CHECK_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)
/// Like #ARGOSY_CHECK_NEAR, but a failure also ends the step.
#define ARGOSY_REQUIRE_NEAR(...) ARGOSY_DETAIL_NEAR(end_step_unless, "REQUIRE_NEAR(" #__VA_ARGS__ ")", __VA_ARGS__)

/// Checks that an expression throws an exception of any type.
///
/// A failed `REQUIRE`, a `FAIL` or a `SKIP` inside the expression does not count as an exception: it still ends the
/// step.
#define ARGOSY_CHECK_THROWS(...) ARGOSY_DETAIL_THROWS(continue_step, "CHECK_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)
/// Like #ARGOSY_CHECK_THROWS, but a failure also ends the step.
#define ARGOSY_REQUIRE_THROWS(...) \
  ARGOSY_DETAIL_THROWS(end_step_unless, "REQUIRE_THROWS(" #__VA_ARGS__ ")", __VA_ARGS__)

/// Checks that an expression throws an exception of a given type, or of a type derived from it.
/// @code
/// CHECK_THROWS_AS(std::invalid_argument, std::stoi("many"));
/// @endcode
/// @param Type The expected type. It cannot contain a comma, so give a type such as `Error<A, B>` an alias.
/// @param ... The expression.
#define ARGOSY_CHECK_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(continue_step, "CHECK_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)
/// Like #ARGOSY_CHECK_THROWS_AS, but a failure also ends the step.
#define ARGOSY_REQUIRE_THROWS_AS(Type, ...) \
  ARGOSY_DETAIL_THROWS_AS(end_step_unless, "REQUIRE_THROWS_AS(" #Type ", " #__VA_ARGS__ ")", Type, __VA_ARGS__)

/// Checks that an expression throws an exception with a given message.
/// @code
/// CHECK_THROWS_WITH("no such table", store.drop("missing"));
/// CHECK_THROWS_WITH(argosy::matchers::contains("table"), store.drop("missing"));
/// @endcode
/// The message is the `what()` of a `std::exception`, the text of a thrown string, or the printed form of a type that
/// was registered with #ARGOSY_REGISTER_EXCEPTION.
/// @param message The whole expected text, or a matcher for it. It cannot contain a comma outside parentheses.
/// @param ... The expression.
#define ARGOSY_CHECK_THROWS_WITH(message, ...) \
  ARGOSY_DETAIL_THROWS_WITH(continue_step, "CHECK_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, __VA_ARGS__)
/// Like #ARGOSY_CHECK_THROWS_WITH, but a failure also ends the step.
#define ARGOSY_REQUIRE_THROWS_WITH(message, ...)                                                             \
  ARGOSY_DETAIL_THROWS_WITH(end_step_unless, "REQUIRE_THROWS_WITH(" #message ", " #__VA_ARGS__ ")", message, \
                            __VA_ARGS__)

/// Checks that an expression does not throw. The failure shows the type and the message of the exception.
#define ARGOSY_CHECK_NOTHROW(...) ARGOSY_DETAIL_NOTHROW(continue_step, "CHECK_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)
/// Like #ARGOSY_CHECK_NOTHROW, but a failure also ends the step.
#define ARGOSY_REQUIRE_NOTHROW(...) \
  ARGOSY_DETAIL_NOTHROW(end_step_unless, "REQUIRE_NOTHROW(" #__VA_ARGS__ ")", __VA_ARGS__)

/// Checks that a value is accepted by a matcher.
/// @code
/// CHECK_THAT(names, argosy::matchers::contains("ada"));  // the value, and then the matcher
/// @endcode
/// @see @ref matchers
#define ARGOSY_CHECK_THAT(...) ARGOSY_DETAIL_THAT(continue_step, "CHECK_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)
/// Like #ARGOSY_CHECK_THAT, but a failure also ends the step.
#define ARGOSY_REQUIRE_THAT(...) ARGOSY_DETAIL_THAT(end_step_unless, "REQUIRE_THAT(" #__VA_ARGS__ ")", __VA_ARGS__)

/// Checks that a condition becomes true within a given time.
/// @code
/// CHECK_EVENTUALLY(5s, replica.row_count() == 3);
/// @endcode
/// The condition is evaluated repeatedly, with pauses of at most 20 ms. The failure shows the operands of the last
/// evaluation. The check gives up early if the step is told to stop: see argosy::Context::should_stop().
/// @param duration How long to wait, as a `std::chrono` duration. It cannot contain a comma outside parentheses.
/// @param ... The condition.
#define ARGOSY_CHECK_EVENTUALLY(duration, ...) \
  ARGOSY_DETAIL_EVENTUALLY(continue_step, "CHECK_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, __VA_ARGS__)
/// Like #ARGOSY_CHECK_EVENTUALLY, but a failure also ends the step.
#define ARGOSY_REQUIRE_EVENTUALLY(duration, ...)                                                             \
  ARGOSY_DETAIL_EVENTUALLY(end_step_unless, "REQUIRE_EVENTUALLY(" #duration ", " #__VA_ARGS__ ")", duration, \
                           __VA_ARGS__)

/// Checks that all arguments of the class give the same value here as its reference argument.
/// @code
/// CHECK_AGREES("order", db.sorted_names());  // a name, and then the value
/// @endcode
/// The class needs the option argosy::ClassOptions::reference(). The macro only stores the whole printed value. At the
/// end of the run, or in the merge of its shards, a difference becomes the failure `Class/test/(agreement)`. If a test
/// uses a name several times, its values are compared in order. The test itself fails if the value cannot be compared,
/// for example because it prints an address or is longer than 1 MiB.
#define ARGOSY_CHECK_AGREES(...) ARGOSY_DETAIL_AGREES("CHECK_AGREES(" #__VA_ARGS__ ")", __VA_ARGS__)

/// Fails the step and ends it.
/// @code
/// FAIL("unexpected reply ", reply, " from port ", port);
/// @endcode
/// The parts of the message are joined without separators. Text is used unchanged, and other values are printed as a
/// failed check would print them.
#define ARGOSY_FAIL(...) ::argosy::detail::fail_step(ARGOSY_DETAIL_SITE("FAIL"), ::argosy::detail::message(__VA_ARGS__))

/// Ends the step without failing it, and reports the test as skipped.
/// @code
/// if (!has_gpu()) SKIP("this machine has no GPU");
/// @endcode
/// The reason is built like the message of #ARGOSY_FAIL. In a set-up hook, the macro skips all tests that need that
/// set-up. In a teardown, it only ends that hook. It never takes back a check that has already failed. On an unbound
/// thread it is a failure.
#define ARGOSY_SKIP(...) ::argosy::detail::skip_step(ARGOSY_DETAIL_SITE("SKIP"), ::argosy::detail::message(__VA_ARGS__))

/// Adds a line to every failure on this thread until the end of the enclosing block.
/// @code
/// INFO("row ", index, " of ", file_name);
/// @endcode
/// The line is built like the message of #ARGOSY_FAIL. It is built immediately, so it shows the values of that moment.
/// A line of source code can hold only one `INFO`.
#define ARGOSY_INFO(...) \
  const ::argosy::detail::Info ARGOSY_DETAIL_JOIN(argosy_info_, __LINE__)(::argosy::detail::message(__VA_ARGS__))

/// Like #ARGOSY_INFO, but adds one line of the form `name = value` for each expression.
/// @code
/// CAPTURE(index, keys.size());
/// @endcode
#define ARGOSY_CAPTURE(...) ARGOSY_DETAIL_CAPTURE(#__VA_ARGS__, __VA_ARGS__)

/// Makes failures show a thrown value of the given type through its argosy::Printer or its `operator<<`.
/// @code
/// REGISTER_EXCEPTION(Status);
/// @endcode
/// Write it at namespace scope, after the printer. It applies to the whole program.
#define ARGOSY_REGISTER_EXCEPTION(...) \
  static_assert(                       \
      ::argosy::detail::force_instantiation(&::argosy::detail::ExceptionPrinterFor<__VA_ARGS__>::registration))

/// @}

namespace argosy {

/// Records a failure as a failed `CHECK` does, and returns.
///
/// Use it to connect the assertions of another library to Argosy. Any thread may call it.
/// @param file The source file to report. It may be empty if the location is unknown.
/// @param line The line in that file.
/// @param message The text of the failure. Its first line is the summary.
/// @ingroup checks
ARGOSY_DETAIL_API void report_failure(std::string_view file, int line, std::string_view message);

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
