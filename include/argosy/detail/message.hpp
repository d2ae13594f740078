// The texts of FAIL, SKIP, INFO and CAPTURE.
#pragma once

#include <argosy/printer.hpp>

#include <initializer_list>

namespace argosy::detail {

struct MessagePart {
  template <class T>
  MessagePart(const T& part) {
    static_assert(!std::is_function_v<T>, "the parts of a message are values: it takes no stream manipulator");
    if constexpr (BoundedText<T> || CString<T>) {
      text = text_of(part);
    } else if constexpr (std::is_same_v<T, char>) {
      text = {&part, 1};
    } else {
      value = printable(part);
    }
  }

  std::string_view text;
  Printable value{};
};

ARGOSY_DETAIL_API std::string join_message(std::initializer_list<MessagePart> parts);
/// `names` is the list of expressions as it was written.
ARGOSY_DETAIL_API std::string join_captures(const char* names, std::initializer_list<Printable> values);

template <class... Parts>
std::string message(const Parts&... parts) {
  return join_message({MessagePart(parts)...});
}

/// A char* may be a buffer, so only a const char* is taken for text.
template <class... Values>
std::string captures(const char* names, const Values&... values) {
  return join_captures(names,
                       {(std::is_same_v<Values, const char*> ? printable_as_text(values) : printable(values))...});
}

[[noreturn]] ARGOSY_DETAIL_API void fail_step(const char* site, const std::string& text);
[[noreturn]] ARGOSY_DETAIL_API void skip_step(const char* site, const std::string& reason);

/// Lines that this thread's failures show while it lives.
class ARGOSY_DETAIL_API Info {
 public:
  explicit Info(std::string text);
  Info(const Info&) = delete;
  Info& operator=(const Info&) = delete;
  Info(Info&&) = delete;
  Info& operator=(Info&&) = delete;
  ~Info();

 private:
  std::size_t ticket_ = 0;
  int exceptions_;
};

}  // namespace argosy::detail
