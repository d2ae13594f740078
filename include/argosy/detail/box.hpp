// Box owns one value of any type, which need not be copyable or movable. Maps, arguments and test objects are stored in
// boxes, so that the compiled library can hold them without knowing their types.
#pragma once

#include <argosy/detail/type_of.hpp>

#include <typeinfo>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail {

class ARGOSY_DETAIL_API Box {
 public:
  Box() = default;
  Box(Box&& other) noexcept : value_(other.value_), operations_(other.operations_) { other.value_ = nullptr; }
  Box& operator=(Box&& other) noexcept;
  Box(const Box&) = delete;
  Box& operator=(const Box&) = delete;
  /// Destroys the value. If its destructor throws, the exception is recorded as a failure.
  ~Box();

  template <class T, class... Parameters>
  static Box make(Parameters&&... parameters) {
    return {static_cast<void*>(new std::remove_cv_t<T>(std::forward<Parameters>(parameters)...)),
            operations_for<std::remove_cv_t<T>>};
  }

  /// Constructs the value in place from the result of `factory()`, so T needs no move constructor.
  template <class T, class Factory>
  static Box make_from(Factory& factory) {
    return {static_cast<void*>(new std::remove_cv_t<T>(factory())), operations_for<std::remove_cv_t<T>>};
  }

  /// Returns the address of the value, or null if the box is empty.
  [[nodiscard]] void* get() const { return value_; }
  /// Returns the type of the value, as type_of() gives it. The box must not be empty.
  [[nodiscard]] const std::type_info& type() const { return *operations_->type; }
  /// Destroys the value now. Unlike ~Box, this function passes on an exception from the value's destructor.
  void reset();

 private:
  struct TypeOperations {
    const std::type_info* type;
    void (*destroy)(void*);
  };

  template <class T>
  static void destroy(void* value) {
    delete static_cast<T*>(value);
  }
  template <class T>
  static constexpr TypeOperations operations_for{&type_of<T>(), &destroy<T>};

  Box(void* value, const TypeOperations& operations) : value_(value), operations_(&operations) {}

  void* value_ = nullptr;
  const TypeOperations* operations_ = nullptr;
};

/// Returns `text`, or throws an Error if it is null, because constructing a std::string from null is undefined.
ARGOSY_DETAIL_API const char* checked_text(const char* text);

/// Copies or moves a value into a box. A C string is stored as a std::string.
template <class T>
Box store(T&& value) {
  if constexpr (CString<std::decay_t<T>>) {
    return Box::make<std::string>(checked_text(value));
  } else if constexpr (std::is_constructible_v<Stored<T>, T>) {
    return Box::make<Stored<T>>(std::forward<T>(value));
  } else {
    static_assert(always_false<T>, "this value cannot be copied: hand it over with std::move");
    return {};
  }
}

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
