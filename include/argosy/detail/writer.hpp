// The bounded text that values are printed into.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <iosfwd>
#include <string>
#include <string_view>
#include <typeinfo>

namespace argosy::detail {

class ARGOSY_DETAIL_API Writer {
 public:
  static constexpr std::size_t default_limit = 400;
  static constexpr std::size_t max_elements = 32;
  static constexpr int max_depth = 8;

  /// Text past `limit` bytes is replaced by "...".
  explicit Writer(std::size_t limit = default_limit) : limit_(limit) {}

  void text(std::string_view piece);
  /// Quotes and escapes `size` code units of `width` bytes each.
  void quoted(const void* units, std::size_t size, std::size_t width);
  void character(char32_t code, std::size_t width);
  void integer(long long value);
  void integer(unsigned long long value);
  void wide_integer(bool negative, unsigned long long high, unsigned long long low);
  void floating(float value);
  void floating(double value);
  void floating(long double value);
  void duration_unit(long long numerator, long long denominator);
  void date(int year, unsigned month, unsigned day);
  /// `ticks` count from the Unix epoch, and each is numerator / denominator seconds.
  void utc_time(long double ticks, long long numerator, long long denominator);
  void address(const volatile void* pointer);
  void type(const std::type_info& info);
  /// Stands for a value that has no printer.
  void unprintable(const std::type_info& info);
  void streamed(FunctionRef<void(std::ostream&)> write);

  /// Prints `contents` between brackets, or "..." where they would lie too deep.
  void nested(std::string_view open, std::string_view close, FunctionRef<void()> contents);

  [[nodiscard]] bool full() const { return full_; }
  /// False once the text holds an address or lacks a value, so that it cannot name an argument.
  [[nodiscard]] bool identifies() const { return identifies_; }
  [[nodiscard]] std::string take() { return static_cast<std::string&&>(text_); }

 private:
  std::string text_;
  std::size_t limit_;
  int depth_ = 0;
  bool full_ = false;
  bool identifies_ = true;
};

/// A borrowed value that can be printed later.
struct Printable {
  const void* value;
  void (*print)(Writer&, const void*);
};

/// A printer that throws gives a note of that in place of the value.
ARGOSY_DETAIL_API std::string text_for(Printable value, std::size_t limit = Writer::default_limit);

}  // namespace argosy::detail
