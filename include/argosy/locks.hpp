// Names for shared things, and the request through which a LOCK_PROVIDER adds locks.
#pragma once

#include <argosy/context.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace argosy {

/// Lock names for what every test in a process shares.
namespace resources {
inline constexpr std::string_view environment = "argosy.environment";
inline constexpr std::string_view working_directory = "argosy.working_directory";
inline constexpr std::string_view standard_output = "argosy.standard_output";
inline constexpr std::string_view standard_error = "argosy.standard_error";
inline constexpr std::string_view locale = "argosy.locale";
inline constexpr std::string_view time_zone = "argosy.time_zone";
}  // namespace resources

namespace detail {
struct ProvidedLocks;
}

/// Asks for the locks of one argument, or of one test of an argument. They add to the declared ones.
class ARGOSY_DETAIL_API LockRequest {
 public:
  explicit LockRequest(detail::ProvidedLocks& locks) : locks_(&locks) {}

  /// Whether the locks are for a test; else they are for the argument, from BeforeAll to AfterAll.
  [[nodiscard]] bool is_test() const;
  /// The argument that is asked about, or whose test is.
  [[nodiscard]] const Argument& argument() const;
  /// Empty for an argument.
  [[nodiscard]] std::string_view test_name() const;
  /// The test's tags, or for an argument the class's.
  [[nodiscard]] const std::vector<std::string>& tags() const;

  /// As the option of the same name.
  LockRequest& lock(std::string_view name);
  /// As the option of the same name.
  LockRequest& read_lock(std::string_view name);
  /// As the option of the same name. Throws an Error for a count below 1, or one that differs from the name's limit.
  LockRequest& limit(std::string_view name, detail::Count count);

 private:
  detail::ProvidedLocks* locks_;
};

}  // namespace argosy
