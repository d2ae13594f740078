// Builds the messages of FAIL, SKIP, INFO, CAPTURE and CHECK_MESSAGE.
#pragma once

#include <argosy/printer.hpp>

#include <initializer_list>

namespace argosy::detail {

/// A pointer such as `wchar_t*`, which may point to a buffer that has no terminator.
template <class T>
concept WideBuffer = CharacterPointer<T> && !ConstCharacterPointer<T> && !CString<T>;

/// One part of a message: either text that is used unchanged, or a value to print.
struct MessagePart {
  template <class T>
  MessagePart(const T& part) {
    static_assert(!std::is_function_v<T>, "the parts of a message are values: it takes no stream manipulator");
    if constexpr (std::is_same_v<T, char>) {
      text = {&part, 1};
    } else if constexpr (TextOfAnyWidth<T> && !WideBuffer<T>) {
      value = detail::printable_unquoted(part);
      is_text = true;
    } else {
      value = detail::printable(part);
    }
  }

  std::string_view text;
  Printable value{};
  /// Whether `value` is text, which is not cut off as early as other values are.
  bool is_text = false;
};

ARGOSY_DETAIL_API std::string join_message(std::initializer_list<MessagePart> parts);
/// Returns a line "name = value" for each value. `names` is the list of expressions as it was written in the macro.
ARGOSY_DETAIL_API std::string join_captures(const char* names, std::initializer_list<Printable> values);

template <class... Parts>
std::string message(const Parts&... parts) {
  return join_message({MessagePart(parts)...});
}

/// Only a pointer such as `const char*` is printed as text. A `char*` may point to a buffer that has no terminator.
template <class... Values>
  requires(!(Number<Values> && ...))
std::string captures(const char* names, const Values&... values) {
  return join_captures(
      names, {(ConstCharacterPointer<Values> ? detail::printable_as_text(values) : detail::printable(values))...});
}

template <Number... Values>
std::string captures(const char* names, Values... values) {
  return join_captures(names, {detail::printable(values)...});
}

[[noreturn]] ARGOSY_DETAIL_API void fail_step(const char* site, const std::string& text);
[[noreturn]] ARGOSY_DETAIL_API void skip_step(const char* site, const std::string& reason);

/// Adds its text to every failure on this thread until the object is destroyed.
class ARGOSY_DETAIL_API Info {
 public:
  explicit Info(std::string text);
  Info(const Info&) = delete;
  Info& operator=(const Info&) = delete;
  Info(Info&&) = delete;
  Info& operator=(Info&&) = delete;
  ~Info();

 private:
  std::size_t id_ = 0;
  int uncaught_at_start_;
};

}  // namespace argosy::detail
