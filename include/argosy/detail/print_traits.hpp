// Recognises the types that have a printer of their own, and the shapes that Argosy can print without help from the
// user. The concepts look at members and not at names, so that this header does not need to include <optional>,
// <variant>, <chrono> and the others. Any type may happen to have a member of such a name, so each concept requires
// everything that printing the shape uses.
#pragma once

#include <argosy/detail/range_traits.hpp>
#include <argosy/detail/streaming.hpp>

namespace argosy {
template <class T>
struct Printer;
}

namespace argosy::detail {

#ifdef __SIZEOF_INT128__
__extension__ using Int128 = __int128;
__extension__ using UnsignedInt128 = unsigned __int128;
template <class T>
concept WideInteger = OneOf<T, Int128, UnsignedInt128>;
#else
template <class T>
concept WideInteger = false;
#endif

/// Returns whether T is declared in the namespace std. The name of this function ends in "T = " and the name of T.
template <class T>
constexpr bool is_declared_in_std() {
  const char* name = __PRETTY_FUNCTION__;
  while (*name != '=') ++name;
  return name[2] == 's' && name[3] == 't' && name[4] == 'd' && name[5] == ':';
}

template <class T>
concept Standard = detail::is_declared_in_std<T>();

template <class T>
concept NonVoid = !std::is_void_v<T>;

template <class T>
concept SmartPointer = std::is_pointer_v<decltype(std::declval<const T&>().get())> && requires(T& pointer) {
  typename T::element_type;
  pointer.reset();
};

/// The size rules out a lazy value, whose get() would compute it.
template <class T>
concept ReferenceWrapper = std::is_same_v<decltype(std::declval<const T&>().get()), typename T::type&> &&
                           sizeof(T) == sizeof(void*) && std::is_trivially_copyable_v<T>;

template <class T>
concept Atomic = requires(const T& atomic) {
  { atomic.load() } -> NonVoid;
  atomic.is_lock_free();
};

template <class T>
concept TimePoint = Duration<decltype(std::declval<const T&>().time_since_epoch())>;

template <class T>
concept CalendarTime = TimePoint<T> && Duration<typename T::duration> && requires(const T& time) {
  T::clock::from_time_t(0);
  static_cast<long double>(time.time_since_epoch().count());
};

template <class T>
concept Date = requires(const T& date) {
  static_cast<int>(date.year());
  static_cast<unsigned>(date.month());
  static_cast<unsigned>(date.day());
  date.ok();
};

/// The size rules out a quaternion, and a real number whose real() is the number itself.
template <class T>
concept ComplexNumber = requires(const T& number) {
  requires std::is_same_v<std::remove_cvref_t<decltype(number.real())>, typename T::value_type>;
  requires std::is_same_v<std::remove_cvref_t<decltype(number.imag())>, typename T::value_type>;
  requires sizeof(T) == 2 * sizeof(typename T::value_type);
};

/// The proxy for one element of a std::vector<bool> or a std::bitset.
template <class T>
concept BitReference = requires(T& bit) { bit.flip(); } && std::is_convertible_v<const T&, bool>;

template <class T>
concept ErrorCode = requires(const T& code) {
  std::string_view(code.category().name());
  { code.value() } -> NonVoid;
  std::string_view(code.message());
};

template <class T>
concept Ordering = Standard<T> && requires(const T& order) {
  order == T::less;
  order == T::equivalent;
  order == T::greater;
};

template <class T>
concept Bitset = requires(const T& bits) {
  bits.to_ullong();
  std::string_view(bits.to_string());
};

/// std::optional, std::expected and their like. The value of `std::expected<void, E>` is void.
template <class T>
concept Optional = requires(const T& optional) {
  static_cast<bool>(optional.has_value());
  requires !std::is_same_v<std::remove_cvref_t<decltype(*optional)>, T>;
};

template <class T>
concept OptionalValue = Optional<T> && NonVoid<decltype(*std::declval<const T&>())>;

template <class T>
concept HasError = NonVoid<decltype(std::declval<const T&>().error())>;

/// absl::StatusOr and its like.
template <class T>
concept ValueOrStatus = requires(const T& result) {
  static_cast<bool>(result.ok());
  { result.status() } -> NonVoid;
  { *result } -> NonVoid;
};

struct AnyVisitor {
  template <class Held>
  void operator()(const Held& /*held*/) const {}
};

template <class T>
concept Variant = requires(const T& variant) {
  static_cast<bool>(variant.valueless_by_exception());
  visit(AnyVisitor(), variant);
};

template <class T>
concept ExceptionLike = CString<decltype(std::declval<const T&>().what())>;

template <class T>
concept HasPrinter = requires(const T& value) { Printer<T>::print(value); };

/// <argosy/fmt.hpp> specialises this template for the types that have an fmt formatter.
template <class T>
struct FormatterPrinter {};

/// fmt has a formatter for every range, which would use up a single-pass range.
template <class T>
concept HasFormatter = requires { &FormatterPrinter<T>::print; } && !SinglePass<const T>;

/// The library of this type has an `operator<<` that accepts it, but that needs <ostream> or shows too little.
template <class T>
concept PoorlyStreamed =
    QtText<T> || (Standard<T> && (StringClass<T> || PathLike<T> || SmartPointer<T> || ReferenceWrapper<T> ||
                                  Duration<T> || TimePoint<T> || ComplexNumber<T> || ErrorCode<T> || Bitset<T>));

/// The `operator<<` of this type would read a single character as a C string.
template <class T>
concept SmartCharacterPointer =
    SmartPointer<T> && sizeof(typename T::element_type) == 1 && std::is_integral_v<typename T::element_type>;

/// Without <boost/optional/optional_io.hpp>, boost::optional inherits an `operator<<` that only fails to compile.
template <class T>
concept UnstreamableOptional =
    Optional<T> && requires(const T& optional) { optional.get_ptr(); } && !streaming::any_stream_rival::LosesFor<T>;

template <class T>
concept HasStreamOperator =
    (PoorlyStreamed<T> && streaming::HasExactOperator<T>) ||
    (!PoorlyStreamed<T> && !SmartCharacterPointer<T> && !UnstreamableOptional<T> && streaming::Streamable<T>);

/// The type says how it is printed, so its shape does not matter. fmt's formatters for standard types do not count.
template <class T>
concept HasOwnPrinter = HasPrinter<T> || ((ClassType<T> || std::is_enum_v<T>) &&
                                          (HasStreamOperator<T> || (HasFormatter<T> && !Standard<T>)));

}  // namespace argosy::detail
