// What each macro said, as it said it.
#pragma once

#include <argosy/detail/extension.hpp>

#include <optional>
#include <string>
#include <vector>

#include "events/events.hpp"

namespace argosy::detail {

enum class Mode : unsigned char { concurrent, same_thread };

struct DeclaredLock {
  LockKind kind;
  std::string name;
  long long limit;
  /// Who takes it, where a class declares it.
  Per owner;
  Location where;
};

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
  bool allow_no_arguments = false;
  bool stop_on_failure = false;
  bool should_fail = false;
  bool own_process = false;
};

using Upcast = void* (*)(void*);

struct DeclaredBase {
  const std::type_info* type;
  Upcast upcast;
  bool is_virtual;
};

struct Declaration {
  enum class Kind : unsigned char { test_class, member, test_case, reporter, interceptor };

  Kind kind = Kind::test_class;
  /// The class, also of a member, or the extension's type. Null for a TEST_CASE.
  const std::type_info* owner = nullptr;
  /// As written in the macro.
  std::string identifier;
  Location where;
  Options options;
  /// What is wrong with its options.
  std::vector<std::string> errors;

  ClassKind class_kind = ClassKind::base;
  Box (*construct)() = nullptr;
  bool has_data_members = false;
  std::vector<DeclaredBase> bases;

  MemberKind member_kind = MemberKind::test;
  Method method;

  MakeReporter make_reporter = nullptr;
};

/// Those of the whole program. Of the user's code it runs only the expressions inside options.
std::vector<Declaration> collect_declarations();

}  // namespace argosy::detail
