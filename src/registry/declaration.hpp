// A Declaration holds what one macro declared, before inheritance and validation. The comment at the top of
// <argosy/detail/registration.hpp> explains how declarations are collected.
#pragma once

#include <argosy/detail/extension.hpp>
#include <argosy/detail/function_ref.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "context/arguments.hpp"
#include "events/events.hpp"
#include "text/tag_expression.hpp"

namespace argosy::detail {

enum class Mode : unsigned char { concurrent, same_thread };

struct DeclaredLock {
  LockKind kind;
  std::string name;
  long long limit;
  /// For a lock that a class declares: whether the class, each argument or each test takes it.
  Per owner;
  Location where;
};

struct KnownFailure {
  /// A glob for the name of an argument.
  std::string arguments;
  std::string why;
};

/// What one `.needs()` asks of the tags of an argument.
struct Need {
  std::string text;
  TagExpression expression;
  Location where;
};

/// The options of one class or test. An empty optional means that the option was not given.
struct Options {
  std::optional<std::string> name;
  std::vector<std::string> tags;
  std::optional<std::string> disabled;
  std::optional<long long> order;
  std::optional<std::size_t> parallel_arguments;
  std::optional<std::size_t> parallel_tests;
  std::optional<std::size_t> retries;
  std::optional<std::chrono::nanoseconds> timeout;
  std::optional<std::string> should_die;
  std::optional<Mode> mode;
  std::optional<Per> instance;
  std::vector<DeclaredLock> locks;
  std::vector<MakeInterceptor> interceptors;
  std::vector<std::string> depends_on;
  std::vector<KnownFailure> known_failures;
  std::vector<Need> needs;
  std::optional<std::string> reference;
  bool allow_no_arguments = false;
  bool stop_on_failure = false;
  bool should_fail = false;
  bool own_process = false;
};

/// Converts a pointer to a derived object into a pointer to one of its direct bases.
using Upcast = void* (*)(void*);

struct DeclaredBase {
  const std::type_info* type;
  Upcast upcast;
  bool is_virtual;
};

struct Declaration {
  enum class Kind : unsigned char { test_class, nested_class_in_source, member, test_case, reporter, interceptor };

  Kind kind = Kind::test_class;
  /// How many declarations the program registered before this one.
  std::size_t position = 0;
  /// The test class, the class that a member belongs to, or the type of an extension. It is null for a TEST_CASE.
  const std::type_info* owner = nullptr;
  /// The name as it was written in the macro, which `.name()` does not change.
  std::string identifier;
  Location where;
  Options options;
  /// One message for each mistake in the options.
  std::vector<std::string> errors;

  // These fields are used only for a test class.
  ClassKind class_kind = ClassKind::base;
  bool has_data_members = false;
  bool has_destructor = false;
  Box (*construct)() = nullptr;
  std::vector<DeclaredBase> bases;
  /// For a nested class, its outer class as `typeid` and as type_of() give it. Otherwise both are null.
  const std::type_info* outer = nullptr;
  const std::type_info* outer_as_parameter = nullptr;
  /// For `nested_class_in_source`, the outer class as the macro spells it.
  std::string outer_identifier;

  // These fields are used only for a member or a TEST_CASE.
  MemberKind member_kind = MemberKind::test;
  Method method;
  /// The rows of `.each()`, or null if the test has none.
  std::shared_ptr<const SuppliedArguments> rows;

  MakeReporter make_reporter = nullptr;
};

/// Returns the declarations of the whole program. The only user code that this runs is the expressions inside options.
std::vector<Declaration> collect_declarations();
/// Returns only the declarations whose positions are wanted, and evaluates no option of the others.
std::vector<Declaration> collect_declarations(FunctionRef<bool(std::size_t position)> is_wanted);

}  // namespace argosy::detail
