// The checks on exceptions, and users' printers for them. Functions named `thrown…` run inside a catch block.
#pragma once

#include <argosy/detail/match.hpp>

namespace argosy::detail {

/// Passes on what ends a step, which is no exception of the user's. Else true.
ARGOSY_DETAIL_API bool thrown();
/// Each of these records a failure and returns false.
ARGOSY_DETAIL_API bool thrown_unexpectedly(const char* site);
ARGOSY_DETAIL_API bool nothing_thrown(const char* site);
ARGOSY_DETAIL_API bool thrown_with_text(const char* site, std::string_view expected);
/// what(), or the text that a thrown string or a registered printer gives.
ARGOSY_DETAIL_API bool thrown_message(std::string& message);
ARGOSY_DETAIL_API std::string thrown_label();

template <class Type>
bool thrown_as(const char* site) {
  try {
    throw;
  } catch (const std::remove_cvref_t<Type>&) {
    return thrown();
  } catch (...) {
    return thrown_unexpectedly(site);
  }
}

template <class Expected>
bool thrown_with(const char* site, const Expected& expected) {
  if constexpr (BoundedText<Expected> || CString<Expected>) {
    return thrown_with_text(site, text_of(expected));
  } else {
    std::string message;
    if (!thrown_message(message)) return thrown_unexpectedly(site);
    return detail::match(site, thrown_label(), message, expected);
  }
}

struct ARGOSY_DETAIL_API ExceptionPrinter {
  /// `print` tells whether the exception in flight is one that it knows.
  ExceptionPrinter(const std::type_info& known, bool (*function)(std::string&)) noexcept;

  const std::type_info* type;
  bool (*print)(std::string&);
  const ExceptionPrinter* next;
};

template <class T>
struct ExceptionPrinterFor {
  static_assert(HasPrinter<T> || streaming::Streamable<T> || HasFormatter<T>,
                "REGISTER_EXCEPTION needs an argosy::Printer or an operator<< for the type, declared before it");

  static bool print(std::string& text) {
    constexpr std::size_t limit = 4000;
    try {
      throw;
    } catch (const T& exception) {
      text = text_for(printable(exception), limit);
      return true;
    } catch (...) {
      return false;
    }
  }

  static inline const ExceptionPrinter node{typeid(T), &print};
};

}  // namespace argosy::detail
