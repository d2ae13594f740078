// The functions through which the options of <argosy/options.hpp> write into a Declaration. They are compiled once, in
// src/registry, and record a definition error if a value is not valid.
#pragma once

#include <argosy/detail/traits.hpp>

#include <string_view>

namespace argosy {
class Arguments;
class Interceptor;
}  // namespace argosy

namespace argosy::detail {

/// The type of argosy::per_class, argosy::per_argument and argosy::per_test.
enum class Per : unsigned char { whole_class, argument, test };

struct Declaration;

/// Creates an interceptor, which the caller then owns. The pointer is raw because <memory> is slow to compile.
using MakeInterceptor = Interceptor* (*)();

template <class T>
Interceptor* make_interceptor() {
  static_assert(std::is_convertible_v<T*, Interceptor*> && std::is_default_constructible_v<T>,
                "an interceptor derives publicly from argosy::Interceptor, and has a default constructor");
  if constexpr (std::is_convertible_v<T*, Interceptor*> && std::is_default_constructible_v<T>) return new T();
  return nullptr;
}

enum class TextOption : unsigned char { name, tag, disabled, depends_on, should_die, needs, reference };
enum class NumberOption : unsigned char { order, parallel_arguments, parallel_tests, retries };
enum class SwitchOption : unsigned char {
  concurrent,
  same_thread,
  allow_no_arguments,
  stop_on_failure,
  should_fail,
  own_process
};
enum class LockKind : unsigned char { exclusive, read, limit, isolated, one_of };

ARGOSY_DETAIL_API void set_option(Declaration& declaration, TextOption option, std::string_view text);
ARGOSY_DETAIL_API void set_option(Declaration& declaration, NumberOption option, long long number);
ARGOSY_DETAIL_API void set_option(Declaration& declaration, SwitchOption option);
ARGOSY_DETAIL_API void set_time_limit(Declaration& declaration, std::string_view option, double seconds);
ARGOSY_DETAIL_API void add_interceptor(Declaration& declaration, MakeInterceptor make);
ARGOSY_DETAIL_API void add_known_failure(Declaration& declaration, std::string_view pattern, std::string_view why);
ARGOSY_DETAIL_API void set_rows(Declaration& declaration, Arguments& rows);
ARGOSY_DETAIL_API void set_instance(Declaration& declaration, Per owner);
ARGOSY_DETAIL_API void add_lock(Declaration& declaration, LockKind kind, std::string_view name, long long limit,
                                Per owner);

}  // namespace argosy::detail
