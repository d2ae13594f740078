// For programs with a main() of their own.
#pragma once

#include <argosy/detail/traits.hpp>

#include <string>
#include <string_view>

namespace argosy {
namespace detail {
struct Access;
}

/// Settings that hold where the user gives none.
class ARGOSY_DETAIL_API Defaults {
 public:
  /// As --jobs.
  Defaults& jobs(detail::Count count);
  /// As `-D key=value`: a long flag's name, or a key with a dot for the tests. run() refuses a bad one.
  Defaults& set(std::string_view key, std::string_view value);

 private:
  friend struct detail::Access;

  // Keys and values in turn, each behind its length: a vector of strings would slow down every file that includes this.
  std::string entries_;
};

/// Runs the tests as the command line says, and returns the exit code. One run at a time.
[[nodiscard]] ARGOSY_DETAIL_API int run(int argc, const char* const* argv);

/// The same, with defaults of the program's own.
[[nodiscard]] ARGOSY_DETAIL_API int run(int argc, const char* const* argv, const Defaults& defaults);

/// The cores that this process may use, by its affinity and its cgroup's quota. At least 1.
[[nodiscard]] ARGOSY_DETAIL_API std::size_t usable_cores();

}  // namespace argosy
