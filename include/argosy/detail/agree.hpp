// What CHECK_AGREES calls. It only prints and stores the value. src/results/agreement.hpp compares the arguments.
#pragma once

#include <argosy/detail/check.hpp>
#include <argosy/detail/message.hpp>

namespace argosy::detail {

class ARGOSY_DETAIL_API AgreementCheck {
 public:
  explicit AgreementCheck(const char* site) : site_(site) { last_site = site; }

  template <class T>
    requires(!Number<T>)
  void add(std::string_view name, const T& value) const {
    constexpr bool is_c_string = CharacterPointer<T> && !WideBuffer<T>;
    static_assert(is_c_string || (!AnyPointer<T> && !std::is_function_v<T> && (!SmartPointer<T> || HasPrinter<T>)),
                  "an address differs from run to run: give CHECK_AGREES the value that it points to");
    static_assert(HasPrintedForm<std::remove_cv_t<T>>,
                  "CHECK_AGREES compares printed values: give this type an operator<< or an argosy::Printer");
    add_printed(name, detail::printable_as_text(value));
  }

  /// Copies a number, because a reference cannot bind to a volatile bit-field.
  template <Number T>
  void add(std::string_view name, T value) const {
    add_printed(name, detail::printable(value));
  }

 private:
  void add_printed(std::string_view name, Printable value) const;

  const char* site_;
};

}  // namespace argosy::detail
