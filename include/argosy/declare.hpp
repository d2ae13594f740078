/// @file
/// The macros that declare test classes, tests and hooks.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/declare_macros.hpp>

/// @addtogroup declaring
/// @{

/// Makes the enclosing class a test class.
/// @code
/// struct KeyValue {
///   TEST_CLASS(KeyValue, .tag("db").parallel_arguments(2));
///
///   ARGUMENT_SUPPLIER() { return {"memory", "disk"}; }
///   BEFORE_ALL(const std::string& kind, argosy::ArgumentContext& context) { context.map().emplace<Store>(kind); }
///
///   TEST(starts_empty)(Store& store) { CHECK(store.empty()); }
/// };
/// @endcode
/// The class needs a public default constructor and at least one test, which may be inherited or in a nested class. By
/// default, one object of the class serves all of its arguments and tests. The name of the class in ids does not
/// include its namespace.
/// @param Name The name of the enclosing class.
/// @param ... An optional chain of argosy::ClassOptions.
#define ARGOSY_TEST_CLASS(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, false, void, __VA_ARGS__)

/// Makes the enclosing class a test base: a class that never runs itself, but passes its tests, hooks and options on.
/// @code
/// template <class Container>
/// struct Sequence {
///   TEST_BASE(Sequence);
///   TEST(starts_empty)() { CHECK(Container().empty()); }
/// };
///
/// struct Vector : Sequence<std::vector<int>> {
///   TEST_CLASS(Vector);
/// };
/// @endcode
/// A derived class must inherit publicly and needs a `TEST_CLASS` of its own. The set-up hooks of a base run before
/// those of the derived class, and its teardown hooks run after them. A test or an argument supplier of the derived
/// class replaces one with the same name in the base.
/// @param Name The name of the enclosing class.
/// @param ... An optional chain of argosy::ClassOptions. Derived classes inherit all of them except `.name()`.
#define ARGOSY_TEST_BASE(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, true, void, __VA_ARGS__)

/// Makes the enclosing class a nested class, whose tests run for each argument of `Outer`, on the same set-up.
/// @code
/// struct Transactions {
///   NESTED_CLASS(Transactions, KeyValue, .tag("slow"));
///   BEFORE_ALL(Store& store) { store.put("a", "1"); }
///   TEST(commits)(Store& store, KeyValue& outer) { CHECK(store.get("a") == "1"); }
/// };
/// @endcode
/// The class can stand inside `Outer` or in any other file. For each argument, it gets a new object and runs after the
/// tests of `Outer`. The hooks of `Outer` run around its own, and the object of `Outer` can fill a parameter. It
/// inherits tags, needs, time limits and retries. It cannot have a `PREPARE`, a `CONCLUDE`, a supplier or a lock
/// provider.
/// @param Name The name of the enclosing class.
/// @param Outer A test class, a test base or another nested class.
/// @param ... An optional chain of argosy::ClassOptions.
#define ARGOSY_NESTED_CLASS(Name, Outer, ...) ARGOSY_DETAIL_NESTED_CLASS(Name, #Name, Outer, #Outer, __VA_ARGS__)

/// Declares a test inside a test class. The test runs once for each argument of the class.
/// @code
/// TEST(round_trip, .tag("smoke"))(Store& store) {
///   store.put("a", "1");
///   CHECK(store.get("a") == "1");
/// }
/// @endcode
/// A parameter list must follow the macro, even if it is empty. @ref declaring says how the parameters are filled.
/// @param name The name of the test, as an identifier.
/// @param ... An optional chain of argosy::TestOptions.
#define ARGOSY_TEST(name, ...) ARGOSY_DETAIL_TEST(argosy_test_##name, #name, __VA_ARGS__)

/// Declares a test at namespace scope, outside any class.
/// @code
/// TEST_CASE("adds numbers", .tag("unit")) { CHECK(1 + 1 == 2); }
/// @endcode
/// The test has no parameter list, no hooks and no arguments. It gets its context from argosy::this_test(). For
/// selection and scheduling, it counts as a class of its own with one test.
/// @param name The name of the test, as a string literal or a `constexpr` C string.
/// @param ... An optional chain of argosy::TestOptions.
#define ARGOSY_TEST_CASE(name, ...)                              \
  ARGOSY_DETAIL_CASE(ARGOSY_DETAIL_JOIN(argosy_case_, __LINE__), \
                     ::argosy::detail::CaseKey<::argosy::detail::hash_name(name)>, name, __VA_ARGS__)

/// Declares the hook that runs once for the class, after its constructor and before its argument supplier.
///
/// If the hook fails, the tests of the class are blocked and `CONCLUDE` still runs.
#define ARGOSY_PREPARE(...) ARGOSY_DETAIL_HOOK(prepare, void, __VA_ARGS__)

/// Declares the hook that returns the argosy::Arguments of the class.
/// @code
/// ARGUMENT_SUPPLIER() { return {"15", "16", "17"}; }
/// @endcode
/// A class without a supplier runs its tests once. A supplier that returns no arguments fails, unless the class has the
/// option `.allow_no_arguments()`.
#define ARGOSY_ARGUMENT_SUPPLIER(...) ARGOSY_DETAIL_HOOK(argument_supplier, ::argosy::Arguments, __VA_ARGS__)

/// Declares the hook that adds locks whose names are known only at run time.
/// @code
/// LOCK_PROVIDER(argosy::LockRequest& request, int port) {
///   if (!request.is_test()) request.lock("port " + std::to_string(port));
/// }
/// @endcode
/// The hook runs once for each argument, after the supplier, and once for each test of an argument, after `BEFORE_ALL`.
/// If it fails or skips, only that argument or test is affected.
#define ARGOSY_LOCK_PROVIDER(...) ARGOSY_DETAIL_HOOK(lock_provider, void, __VA_ARGS__)

/// Declares the hook that runs once for each argument, before the tests of that argument.
/// @code
/// BEFORE_ALL(const Backend& backend, argosy::ArgumentContext& context) { context.map().emplace<Store>(backend); }
/// @endcode
/// If the hook fails, the tests of that argument are blocked, `AFTER_ALL` still runs, and the other arguments are not
/// affected.
#define ARGOSY_BEFORE_ALL(...) ARGOSY_DETAIL_HOOK(before_all, void, __VA_ARGS__)

/// Declares the hook that runs before each test, on the thread of that test.
///
/// If the hook fails, the test fails, its body does not run, and `AFTER_EACH` still runs.
#define ARGOSY_BEFORE_EACH(...) ARGOSY_DETAIL_HOOK(before_each, void, __VA_ARGS__)

/// Declares the hook that runs after each test, on the thread of that test.
///
/// The hook runs whenever the matching `BEFORE_EACH` was started, even if that hook or the test failed. A failure in
/// the hook fails the test.
#define ARGOSY_AFTER_EACH(...) ARGOSY_DETAIL_HOOK(after_each, void, __VA_ARGS__)

/// Declares the hook that runs once for each argument, after the tests of that argument.
///
/// The hook runs whenever the matching `BEFORE_ALL` was started, even if that hook failed, and on the same thread.
#define ARGOSY_AFTER_ALL(...) ARGOSY_DETAIL_HOOK(after_all, void, __VA_ARGS__)

/// Declares the hook that runs once for the class, after its last argument and before its destructor.
///
/// The hook runs whenever the matching `PREPARE` was started, even if that hook failed, and on the same thread.
#define ARGOSY_CONCLUDE(...) ARGOSY_DETAIL_HOOK(conclude, void, __VA_ARGS__)

/// @}

#include <argosy/detail/end_header.hpp>
