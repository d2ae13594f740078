// What the checks on exceptions call, and the printers that REGISTER_EXCEPTION adds. The functions whose names start
// with `thrown` must be called inside a catch block. Unless its comment says otherwise, each returns whether the check
// passed.
#pragma once

#include <argosy/detail/match.hpp>

namespace argosy::detail {

/// Accepts any exception of the user's. Rethrows the exception that ends a step, so that a check cannot swallow a
/// failed REQUIRE.
ARGOSY_DETAIL_API bool thrown();
/// Records a failure that describes the current exception, and returns false.
ARGOSY_DETAIL_API bool thrown_unexpectedly(const char* site);
/// Records the failure that nothing was thrown, and returns false.
ARGOSY_DETAIL_API bool nothing_thrown(const char* site);
/// Records a failure unless the message of the current exception equals `expected`.
ARGOSY_DETAIL_API bool thrown_with_text(const char* site, std::string_view expected);

/// Sets `message` to what(), to a thrown string or to the text from a registered printer. Returns false if the current
/// exception has no message.
ARGOSY_DETAIL_API bool thrown_message(std::string& message);
/// Returns "message of" and the type of the current exception, to label the value in a failure.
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
    return thrown_with_text(site, detail::text_of(expected));
  } else {
    std::string message;
    if (!thrown_message(message)) return thrown_unexpectedly(site);
    return detail::match(site, thrown_label(), message, expected);
  }
}

/// One entry in the list of registered printers. It adds itself to the list, like a Registration.
struct ARGOSY_DETAIL_API ExceptionPrinter {
  /// `function` prints the current exception and returns true, or returns false if the exception has another type.
  ExceptionPrinter(const std::type_info& known, bool (*function)(std::string&)) noexcept;

  const std::type_info* type;
  bool (*print)(std::string&);
  const ExceptionPrinter* next;
};

template <class T>
struct ExceptionPrinterFor {
  static_assert(HasOwnPrinter<T> || streaming::Streamable<T> || HasFormatter<T>,
                "REGISTER_EXCEPTION needs an argosy::Printer or an operator<< for the type, declared before it");

  static bool print(std::string& text) {
    constexpr std::size_t limit = 4000;
    try {
      throw;
    } catch (const T& exception) {
      text = text_for(detail::printable(exception), limit);
      return true;
    } catch (...) {
      return false;
    }
  }

  static inline const ExceptionPrinter registration{typeid(T), &print};
};

}  // namespace argosy::detail
