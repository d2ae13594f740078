// Writer collects the printed form of a value, and cuts it at a size limit.
#pragma once

#include <argosy/detail/function_ref.hpp>
#include <argosy/detail/text_traits.hpp>

#include <iosfwd>
#include <string>
#include <string_view>
#include <typeinfo>
#include <vector>

namespace argosy::detail {

class ARGOSY_DETAIL_API Writer {
 public:
  static constexpr std::size_t default_limit = 400;
  static constexpr std::size_t max_elements = 32;
  static constexpr int max_depth = 8;
  static constexpr int max_whole_depth = 100;
  static constexpr int default_precision = 6;

  /// A reason why the text cannot stand for the value.
  enum class Flaw : unsigned char { none, address, no_printer, too_deep, failed_stream };

  /// Makes a writer that replaces everything after the first `limit` bytes with "...".
  explicit Writer(std::size_t limit = default_limit) : limit_(limit) {}

  /// Sets the precision of the stream that an `operator<<` gets.
  void set_precision(int digits) { precision_ = digits; }
  /// Makes quoted_if_unchanged() write the characters of a string class without calling its printer.
  void ignore_printers_of_strings() { ignores_printers_of_strings_ = true; }
  /// Leaves out no elements and no digits, and sorts unordered containers, so that equal values print alike and others
  /// do not. The size limit stays.
  void print_whole_values();

  void text(std::string_view piece);
  /// Writes a string in quotes, with escapes.
  void quoted(CodeUnits string);
  /// Calls the printer of a string class. If it writes just the characters of `string`, adds quotes and escapes.
  void quoted_if_unchanged(CodeUnits string, FunctionRef<void(Writer&)> print);
  void character(char32_t code, std::size_t width);
  void integer(long long value);
  void integer(unsigned long long value);
  void wide_integer(bool negative, unsigned long long high, unsigned long long low);
  void floating(float value);
  void floating(double value);
  void floating(long double value);
  void duration_unit(long long numerator, long long denominator);
  void date(int year, unsigned month, unsigned day);
  /// Writes a time in UTC. `ticks` counts from the Unix epoch, in units of numerator / denominator seconds.
  void utc_time(long double ticks, long long numerator, long long denominator);
  void address(const volatile void* pointer);
  void type(const std::type_info& info);
  /// Writes the name of the type in braces, for a value that has no printer.
  void unprintable(const std::type_info& info);
  /// Calls `write` with a stream. If the text `may_be_endless`, the stream ends that call with an exception once the
  /// writer is full.
  void streamed(FunctionRef<void(std::ostream&)> write, bool may_be_endless = false);

  /// Writes `open`, calls `contents`, and writes `close`. Past max_depth, writes "..." instead of the contents.
  void nested(std::string_view open, std::string_view close, FunctionRef<void()> contents);

  /// If whole values are printed, sorts the elements at the end of the text. `starts` has the size that the text had
  /// before each of them, and ", " separates them.
  void sort_elements(const std::vector<std::size_t>& starts);

  [[nodiscard]] std::size_t size() const { return text_.size(); }
  [[nodiscard]] std::size_t limit() const { return limit_; }
  [[nodiscard]] bool full() const { return full_; }
  /// Returns whether a container is cut off after this number of elements.
  [[nodiscard]] bool cuts_after(std::size_t count) const { return count == max_elements && !is_whole_; }

  /// Returns whether the text can be the name of an argument. It cannot if it contains an address, which changes from
  /// run to run, or a value that has no printer.
  [[nodiscard]] bool is_usable_as_name() const { return flaw_ == Flaw::none; }
  [[nodiscard]] Flaw flaw() const { return flaw_; }
  /// Takes over the flaw of a writer that has printed a part of the value.
  void note_flaw_of(const Writer& part) {
    if (part.flaw_ != Flaw::none) flaw_ = part.flaw_;
  }
  void note_address() { flaw_ = Flaw::address; }
  [[nodiscard]] std::string take() { return std::move(text_); }

 private:
  std::string text_;
  std::size_t limit_;
  int precision_ = default_precision;
  int depth_ = 0;
  bool full_ = false;
  bool is_whole_ = false;
  Flaw flaw_ = Flaw::none;
  bool ignores_printers_of_strings_ = false;
};

/// A reference to a value of any type, together with the function that prints it.
struct Printable {
  const void* value;
  void (*print)(Writer&, const void*);
};

/// Prints a value. If its printer throws, returns a note about the exception instead. With the default limit, the text
/// is also cut off after 32 lines.
ARGOSY_DETAIL_API std::string text_for(Printable value, std::size_t limit = Writer::default_limit,
                                       int precision = Writer::default_precision);

}  // namespace argosy::detail
