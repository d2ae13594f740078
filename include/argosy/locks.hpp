/// @file
/// Lock names for process-wide state, and the request through which a `LOCK_PROVIDER` adds locks.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/context.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace argosy {

/// Lock names for the state that all tests in a process share.
/// @code
/// TEST(reads_home, .lock(argosy::resources::environment))() { CHECK(std::getenv("HOME") != nullptr); }
/// @endcode
/// These are ordinary lock names: a lock excludes only the tests that declare it too.
/// @ingroup sharing
namespace resources {
/// The lock name for the environment variables.
inline constexpr std::string_view environment = "argosy.environment";
/// The lock name for the working directory.
inline constexpr std::string_view working_directory = "argosy.working_directory";
/// The lock name for the standard output.
inline constexpr std::string_view standard_output = "argosy.standard_output";
/// The lock name for the standard error.
inline constexpr std::string_view standard_error = "argosy.standard_error";
/// The lock name for the global locale.
inline constexpr std::string_view locale = "argosy.locale";
/// The lock name for the time zone.
inline constexpr std::string_view time_zone = "argosy.time_zone";
}  // namespace resources

namespace detail {
struct ProvidedLocks;
}

/// The parameter through which a `LOCK_PROVIDER` adds locks to one argument, or to one test of an argument.
///
/// The locks are taken in addition to those that options declare. The request is valid only during the call of the
/// hook, and is not thread-safe. See #ARGOSY_LOCK_PROVIDER for an example.
/// @ingroup sharing
class ARGOSY_DETAIL_API LockRequest {
 public:
  /// Only Argosy constructs this class.
  explicit LockRequest(detail::ProvidedLocks& locks) : locks_(&locks) {}

  /// Returns true if the locks are for one test. Returns false if they are for the argument, which holds them from
  /// `BEFORE_ALL` to `AFTER_ALL`.
  [[nodiscard]] bool is_test() const;
  /// Returns the argument that the request is for, or that the test will run against.
  [[nodiscard]] const Argument& argument() const;
  /// Returns the name of the test, or an empty string if the request is for an argument.
  [[nodiscard]] std::string_view test_name() const;
  /// Returns the tags of the test, or those of the class if the request is for an argument.
  [[nodiscard]] const std::vector<std::string>& tags() const;

  /// Adds an exclusive lock on `name`, like the option `.lock()`.
  LockRequest& lock(std::string_view name);
  /// Adds a read lock on `name`, like the option `.read_lock()`.
  LockRequest& read_lock(std::string_view name);

  /// Makes the argument or test one of at most `count` concurrent holders of `name`, like the option `.limit()`.
  /// @throws Error if `count` is less than 1, or differs from the count that the same name has elsewhere, or if `name`
  /// is a pool.
  LockRequest& limit(std::string_view name, detail::Count count);

  /// Gives the argument or test any one free member of `pool`, like the option `.one_of()`.
  /// @throws Error if no setting defines the pool.
  LockRequest& one_of(std::string_view pool);

 private:
  detail::ProvidedLocks* locks_;
};

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
