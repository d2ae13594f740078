/// @file
/// Runs the tests from a `main()` of your own.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/traits.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace argosy {
namespace detail {
struct Access;

struct DefaultSetting {
  std::string key;
  std::string value;
};
}  // namespace detail

/// @addtogroup running
/// @{

/// The default settings of a test program. Flags, environment variables and the settings file all override them.
/// @code
/// int main(int argc, char** argv) {
///   return argosy::run(argc, argv, argosy::Defaults().jobs(argosy::usable_cores()).set("db.url", "localhost"));
/// }
/// @endcode
class ARGOSY_DETAIL_API Defaults {
 public:
  /// Sets the default of `--jobs`, which is the largest number of steps that run concurrently.
  Defaults& jobs(detail::Count count);

  /// Sets the default of one setting, in the form that `-D key=value` takes.
  ///
  /// This function checks nothing. If the key is unknown or the value is not valid, run() prints an error and returns
  /// 2.
  /// @param key The name of a long flag without its dashes, or a key with a dot for Context::config().
  /// @param value The value, as it would be written on the command line.
  Defaults& set(std::string_view key, std::string_view value);

 private:
  friend struct detail::Access;

  std::vector<detail::DefaultSetting> settings_;
};

/// Runs the tests as the command line says, and writes the reports.
///
/// A program may call this function several times, but not while another call is running. A worker is a new start of
/// the same program, so `main()` runs in each worker too. There, this function returns 0 when the worker is done.
/// @return The exit code for `main()`: 0 if nothing failed, 1 if something failed, 2 for an error in the command line
///   or in the definition of a test, 3 if no test was selected or a pattern matched nothing, and 128 plus the number of
///   the signal after an interrupt.
[[nodiscard]] ARGOSY_DETAIL_API int run(int argc, const char* const* argv);

/// Runs the tests like the other overload, using `defaults` for the settings that the user does not give.
[[nodiscard]] ARGOSY_DETAIL_API int run(int argc, const char* const* argv, const Defaults& defaults);

/// Returns the number of cores that this process may use, according to its CPU affinity and the quota of its cgroup.
/// The result is at least 1.
[[nodiscard]] ARGOSY_DETAIL_API std::size_t usable_cores();

/// @}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
