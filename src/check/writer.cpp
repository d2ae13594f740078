#include <argosy/detail/writer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstring>
#include <locale>
#include <ostream>

#include "check/exceptions.hpp"
#include "check/saved_errno.hpp"
#include "check/whole_text.hpp"
#include "platform/thread_exit.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"
#include "text/type_names.hpp"
#include "text/utf8.hpp"

namespace argosy::detail {
namespace {

// Lets `operator<<` write into a Writer. Once the writer is full, the buffer reports an error, so that the stream does
// no more formatting.
class WriterBuffer final : public std::streambuf {
 public:
  explicit WriterBuffer(Writer& out) : out_(&out) {}

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override {
    out_->text({text, static_cast<std::size_t>(size)});
    return out_->full() ? 0 : size;
  }

  int_type overflow(int_type letter) override {
    const char byte = traits_type::to_char_type(letter);
    return xsputn(&byte, 1) == 1 ? traits_type::not_eof(letter) : traits_type::eof();
  }

  Writer* out_;
};

// Notices if an `operator<<` writes a pointer.
class AddressWatcher final : public std::num_put<char> {
 public:
  explicit AddressWatcher(Writer& out) : out_(&out) {}

 private:
  using std::num_put<char>::do_put;

  iter_type do_put(iter_type to, std::ios_base& stream, char fill, const void* pointer) const override {
    if (pointer != nullptr) out_->note_address();
    return std::num_put<char>::do_put(to, stream, fill, pointer);
  }

  Writer* out_;
};

std::string escaped_character(const CodePoint& point, char quote) {
  std::string text;
  if (!point.valid || is_invisible(point.value)) {
    append_escape(text, point.value, !point.valid);
  } else {
    if (point.value == '\\' || point.value == static_cast<char32_t>(quote)) text += '\\';
    append_utf8(text, point.value);
  }
  return text;
}

template <class Unit>
char32_t unit_at(const void* units, std::size_t index) {
  Unit unit{};
  std::memcpy(&unit, static_cast<const char*>(units) + (index * sizeof unit), sizeof unit);
  return unit;
}

// Decodes the code point that starts at unit `at`. The size in the result counts code units, not bytes.
CodePoint code_point_at(CodeUnits text, std::size_t at) {
  const auto [units, size, width] = text;
  if (width == 1) return first_code_point({static_cast<const char*>(units) + at, size - at});
  if (width == sizeof(char32_t)) return {unit_at<char32_t>(units, at), 1, true};
  const char32_t high = unit_at<char16_t>(units, at);
  const char32_t low = at + 1 < size ? unit_at<char16_t>(units, at + 1) : 0;
  const std::optional<char32_t> pair = from_surrogates(high, low);
  return {pair.value_or(high), pair ? 2U : 1U, true};
}

// Prints the fewest digits that read back as the same value.
template <class Float>
std::string float_text(Float value) {
  if (std::isnan(value)) return "NaN";
  std::string text = fmt::format("{}", value);
  if (text.find_first_not_of("-0123456789") == std::string::npos) text += ".0";
  return text;
}

}  // namespace

std::string to_utf8(CodeUnits text) {
  if (text.width == 1) return {static_cast<const char*>(text.data), text.size};
  constexpr char32_t last_code_point = 0x10FFFF;
  std::string result;
  for (std::size_t at = 0; at < text.size;) {
    const CodePoint point = code_point_at(text, at);
    if (is_surrogate(point.value) || point.value > last_code_point) {
      append_escape(result, point.value, false);
    } else {
      append_utf8(result, point.value);
    }
    at += point.size;
  }
  return result;
}

void Writer::print_whole_values() {
  // This many digits tell any two x86 long doubles apart. The number is fixed, because shards may run on other
  // machines.
  constexpr int all_digits = 21;
  is_whole_ = true;
  precision_ = all_digits;
}

void Writer::sort_elements(const std::vector<std::size_t>& starts) {
  constexpr std::string_view separator = ", ";
  if (!is_whole_ || full_ || starts.empty()) return;
  std::vector<std::string> elements;
  for (std::size_t index = 0; index < starts.size(); ++index) {
    const std::size_t end = index + 1 < starts.size() ? starts[index + 1] - separator.size() : text_.size();
    elements.push_back(text_.substr(starts[index], end - starts[index]));
  }
  std::ranges::sort(elements);
  text_.replace(starts.front(), std::string::npos, join(elements, separator));
}

void Writer::text(std::string_view piece) {
  if (full_) return;
  text_ += piece.substr(0, limit_ + 1);
  if (text_.size() <= limit_) return;
  text_ = shorten(text_, limit_);
  full_ = true;
}

void Writer::quoted(CodeUnits string) {
  text("\"");
  for (std::size_t at = 0; at < string.size && !full_;) {
    const CodePoint point = code_point_at(string, at);
    text(escaped_character(point, '"'));
    at += point.size;
  }
  text("\"");
}

void Writer::quoted_if_unchanged(CodeUnits string, FunctionRef<void(Writer&)> print) {
  if (ignores_printers_of_strings_) return quoted(string);
  const std::string characters = to_utf8(string);
  Writer own(characters.size() + limit_);
  if (is_whole_) own.print_whole_values();
  print(own);
  if (own.text_ == characters) return quoted(string);
  note_flaw_of(own);
  text(own.text_);
}

void Writer::character(char32_t code, std::size_t width) {
  text("'" + escaped_character({code, 1, width > 1 || code < 0x80}, '\'') + "'");
}

void Writer::integer(long long value) { text(std::to_string(value)); }

void Writer::integer(unsigned long long value) { text(std::to_string(value)); }

void Writer::wide_integer(bool negative, unsigned long long high, unsigned long long low) {
  if (negative) {
    low = ~low + 1;
    high = ~high + (low == 0 ? 1 : 0);
  }
  constexpr unsigned long long half = 0xFFFFFFFF;
  std::array<unsigned long long, 4> limbs{high >> 32U, high & half, low >> 32U, low & half};
  std::string digits;
  do {
    unsigned long long rest = 0;
    for (unsigned long long& limb : limbs) {
      rest = (rest << 32U) | limb;
      limb = rest / 10;
      rest %= 10;
    }
    digits.insert(digits.begin(), static_cast<char>('0' + rest));
  } while (limbs != decltype(limbs){});
  text(negative ? "-" + digits : digits);
}

void Writer::floating(float value) { text(float_text(value) + (std::isfinite(value) ? "f" : "")); }

void Writer::floating(double value) { text(float_text(value)); }

void Writer::floating(long double value) { text(float_text(value)); }

void Writer::duration_unit(long long numerator, long long denominator) {
  struct Unit {
    long long numerator;
    long long denominator;
    const char* name;
  };
  for (const Unit& unit : {Unit{1, 1'000'000'000, "ns"}, Unit{1, 1'000'000, "us"}, Unit{1, 1000, "ms"}, Unit{1, 1, "s"},
                           Unit{60, 1, "min"}, Unit{3600, 1, "h"}, Unit{86400, 1, "d"}}) {
    if (unit.numerator == numerator && unit.denominator == denominator) return text(unit.name);
  }
  text(fmt::format("[{}/{}]s", numerator, denominator));
}

void Writer::date(int year, unsigned month, unsigned day) { text(fmt::format("{:04}-{:02}-{:02}", year, month, day)); }

void Writer::utc_time(long double ticks, long long numerator, long long denominator) {
  using namespace std::chrono;
  constexpr long double nanoseconds_in_range = 9e18L;
  const long double count =
      ticks * (1e9L * static_cast<long double>(numerator) / static_cast<long double>(denominator));
  if (std::isnan(count) || std::abs(count) > nanoseconds_in_range) {
    floating(ticks);
    duration_unit(numerator, denominator);
    return text(" since the epoch");
  }
  // std::llround would misread a long double if Argosy is built with -mlong-double-64.
  const sys_time<nanoseconds> time{nanoseconds(static_cast<long long>(count + (count < 0 ? -0.5L : 0.5L)))};
  const year_month_day day(floor<days>(time));
  const hh_mm_ss clock(time - floor<days>(time));
  date(static_cast<int>(day.year()), static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
  const std::string fraction = clock.subseconds().count() == 0 ? "" : fmt::format(".{:09}", clock.subseconds().count());
  text(fmt::format("T{:02}:{:02}:{:02}{}Z", clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                   fraction));
}

void Writer::address(const volatile void* pointer) {
  if (pointer == nullptr) return text("nullptr");
  note_address();
  text(fmt::format("{}", const_cast<const void*>(pointer)));
}

void Writer::type(const std::type_info& info) { text(type_name(info)); }

void Writer::unprintable(const std::type_info& info) {
  flaw_ = Flaw::no_printer;
  text("{" + type_name(info) + "}");
}

void Writer::streamed(FunctionRef<void(std::ostream&)> write, bool may_be_endless) {
  WriterBuffer buffer(*this);
  std::ostream stream(&buffer);
  stream.imbue(is_whole_ ? std::locale(std::locale::classic(), new AddressWatcher(*this)) : std::locale::classic());
  stream << std::boolalpha;
  stream.precision(precision_);
  // Other printers get no exception, because one that is noexcept would end the process.
  if (may_be_endless) stream.exceptions(std::ios::badbit);
  try {
    write(stream);
  } catch (const std::ios::failure&) {
    if (!full_) throw;
  }
  if (is_whole_ && stream.fail()) flaw_ = Flaw::failed_stream;
}

void Writer::nested(std::string_view open, std::string_view close, FunctionRef<void()> contents) {
  text(open);
  if (depth_ == (is_whole_ ? max_whole_depth : max_depth)) {
    if (is_whole_) flaw_ = Flaw::too_deep;
    text("...");
  } else if (!full_) {
    ++depth_;
    contents();
    --depth_;
  }
  text(close);
}

namespace {

std::string first_lines(std::string text) {
  constexpr std::size_t max_lines = 32;
  std::size_t count = 0;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    if (text[at] == '\n' && ++count == max_lines) return text.substr(0, at + 1) + "...";
  }
  return text;
}

}  // namespace

std::string text_for(Printable value, std::size_t limit, int precision) {
  if (std::optional<std::string> part = text_for_part_of_whole(value)) return std::move(*part);
  // Describing the exception may call a printer that throws again. This flag stops that recursion.
  thread_local bool describing = false;
  const SavedErrno saved;
  Writer out(limit);
  out.set_precision(precision);
  try {
    value.print(out, value.value);
  } catch (...) {
    platform::rethrow_if_thread_is_exiting();
    if (describing) return "{its printer threw}";
    describing = true;
    const std::string cause = describe_current_exception();
    describing = false;
    return fmt::format("{{its printer threw {}}}", first_line(cause));
  }
  return limit == Writer::default_limit ? first_lines(out.take()) : out.take();
}

}  // namespace argosy::detail
