// Owns one value of any type, which need not be copyable or movable.
#pragma once

#include <argosy/detail/traits.hpp>

#include <typeinfo>

ARGOSY_DETAIL_FORWARDING_BEGIN

namespace argosy::detail {

class ARGOSY_DETAIL_API Box {
 public:
  Box() = default;
  Box(Box&& other) noexcept : value_(other.value_), kind_(other.kind_) { other.value_ = nullptr; }
  Box& operator=(Box&& other) noexcept;
  Box(const Box&) = delete;
  Box& operator=(const Box&) = delete;
  /// An exception from the value's destructor is reported as a failure.
  ~Box();

  template <class T, class... Parameters>
  static Box make(Parameters&&... parameters) {
    return {static_cast<void*>(new std::remove_cv_t<T>(static_cast<Parameters&&>(parameters)...)),
            kind_of<std::remove_cv_t<T>>};
  }

  /// Builds the value in place from what `factory()` returns.
  template <class T, class Factory>
  static Box make_from(Factory& factory) {
    return {static_cast<void*>(new std::remove_cv_t<T>(factory())), kind_of<std::remove_cv_t<T>>};
  }

  /// Null where the box is empty.
  [[nodiscard]] void* get() const { return value_; }
  /// The box must not be empty.
  [[nodiscard]] const std::type_info& type() const { return *kind_->type; }
  /// Destroys the value now, and lets an exception from its destructor through.
  void reset();

 private:
  struct Kind {
    const std::type_info* type;
    void (*destroy)(void*);
  };

  template <class T>
  static void destroy(void* value) {
    delete static_cast<T*>(value);
  }
  template <class T>
  static constexpr Kind kind_of{&typeid(T), &destroy<T>};

  Box(void* value, const Kind& kind) : value_(value), kind_(&kind) {}

  void* value_ = nullptr;
  const Kind* kind_ = nullptr;
};

/// Throws an Error for a null pointer, which std::string cannot take.
ARGOSY_DETAIL_API const char* checked_text(const char* text);

/// Boxes a value as its Stored type.
template <class T>
Box store(T&& value) {
  if constexpr (CString<std::decay_t<T>>) {
    return Box::make<std::string>(checked_text(value));
  } else if constexpr (std::is_constructible_v<Stored<T>, T>) {
    return Box::make<Stored<T>>(static_cast<T&&>(value));
  } else {
    static_assert(never<T>, "this value cannot be copied: hand it over with std::move");
    return {};
  }
}

}  // namespace argosy::detail

ARGOSY_DETAIL_FORWARDING_END
