// The macros that declare tests and hooks. Each also exists without "ARGOSY_", unless ARGOSY_NO_SHORT_MACROS is
// defined. Parameters of hooks and tests are filled by type: a context, the argument's payload, or a value in a map.
#pragma once

#include <argosy/detail/registration.hpp>

/// Makes the enclosing class a test class: `TEST_CLASS(Name, .tag("db"));`. See options.hpp for the options.
#define ARGOSY_TEST_CLASS(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, false, __VA_ARGS__)

/// Marks a class that never runs itself. Classes that derive from it get its tests, hooks and options.
#define ARGOSY_TEST_BASE(Name, ...) ARGOSY_DETAIL_CLASS(Name, #Name, true, __VA_ARGS__)

/// A test, which runs once for each argument: `TEST(name, .tag("slow"))(Store& store) { ... }`.
#define ARGOSY_TEST(name, ...) ARGOSY_DETAIL_TEST(argosy_test_##name, #name, __VA_ARGS__)

/// A test outside any class: `TEST_CASE("adds numbers", .tag("unit")) { ... }`.
/// The name is a string literal, or comes from a constexpr variable.
#define ARGOSY_TEST_CASE(name, ...)                              \
  ARGOSY_DETAIL_CASE(ARGOSY_DETAIL_JOIN(argosy_case_, __LINE__), \
                     ::argosy::detail::CaseKey<::argosy::detail::hash_name(name)>, name, __VA_ARGS__)

/// Runs once for the class, before its arguments are known.
#define ARGOSY_PREPARE(...) ARGOSY_DETAIL_HOOK(prepare, void, __VA_ARGS__)

/// Returns the class's argosy::Arguments.
#define ARGOSY_ARGUMENT_SUPPLIER(...) ARGOSY_DETAIL_HOOK(argument_supplier, ::argosy::Arguments, __VA_ARGS__)

/// Adds locks through an `argosy::LockRequest&`. Runs for each argument after the supplier, and for each test after
/// BeforeAll.
#define ARGOSY_LOCK_PROVIDER(...) ARGOSY_DETAIL_HOOK(lock_provider, void, __VA_ARGS__)

/// Runs once for each argument, before its tests.
#define ARGOSY_BEFORE_ALL(...) ARGOSY_DETAIL_HOOK(before_all, void, __VA_ARGS__)

/// Runs before each test.
#define ARGOSY_BEFORE_EACH(...) ARGOSY_DETAIL_HOOK(before_each, void, __VA_ARGS__)

/// Runs after each test whose BeforeEach was begun.
#define ARGOSY_AFTER_EACH(...) ARGOSY_DETAIL_HOOK(after_each, void, __VA_ARGS__)

/// Runs once for each argument whose BeforeAll was begun.
#define ARGOSY_AFTER_ALL(...) ARGOSY_DETAIL_HOOK(after_all, void, __VA_ARGS__)

/// Runs once for a class whose Prepare was begun.
#define ARGOSY_CONCLUDE(...) ARGOSY_DETAIL_HOOK(conclude, void, __VA_ARGS__)
