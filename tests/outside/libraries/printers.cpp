// Which printer a type gets, and that printing it changes nothing.
#include <cerrno>
#include <filesystem>
#include <iterator>
#include <memory>
#include <ostream>
#include <sstream>
#include <string>
#include <vector>

#include "failures.hpp"

using namespace argosy::matchers;

namespace shapes {

struct Text {
  using traits_type = std::char_traits<char>;
  using value_type = char;
  [[nodiscard]] const char* data() const { return "a secret that is long enough for a diff"; }
  [[nodiscard]] std::size_t size() const { return length; }
  bool operator==(const Text&) const = default;
  std::size_t length = 30;
};
struct Number {
  using value_type = Number;
  [[nodiscard]] Number real() const { return *this; }
  [[nodiscard]] Number imag() const { return *this; }
};
struct Pointer {
  using element_type = int;
  [[nodiscard]] int* get() const { return nullptr; }
  void reset() {}
};
struct Ticks {
  using period = std::milli;
  [[nodiscard]] int count() const { return 1; }
};
struct Bits {
  [[nodiscard]] unsigned long long to_ullong() const { return 1; }
  [[nodiscard]] std::string to_string() const { return "1"; }
};
struct Path : std::filesystem::path {};
struct List : std::vector<int> {
  using vector::vector;
};

/// Has the shape of Shape, and an operator for std::ostream.
template <class Shape>
struct Plain : Shape {
  friend std::ostream& operator<<(std::ostream& stream, const Plain& /*value*/) { return stream << "own"; }
};

/// Has the shape of Shape, and an operator for any stream.
template <class Shape>
struct Generic : Shape {};
template <class Char, class Shape>
std::basic_ostream<Char>& operator<<(std::basic_ostream<Char>& stream, const Generic<Shape>& /*value*/) {
  return stream << "own";
}

template <class Shape>
struct Inherited : Generic<Shape> {};

struct Node {};
std::ostream& operator<<(std::ostream& stream, const std::shared_ptr<Node>& /*node*/) { return stream << "node"; }

}  // namespace shapes

template <class... Shape>
void check_own_printers() {
  const std::vector<std::string> texts{argosy::to_text(shapes::Plain<Shape>())...,
                                       argosy::to_text(shapes::Generic<Shape>())...,
                                       argosy::to_text(shapes::Inherited<Shape>())...};
  CHECK_THAT(texts, each("own"));
}

TEST_CASE("a type's own printer wins over its shape") {
  using namespace shapes;
  check_own_printers<Text, Number, Pointer, Ticks, Bits, List>();
  PRINTS("own", Plain<Path>());
  PRINTS("node", std::make_shared<Node>());
  PRINTS("1ms", Ticks());
  PRINTS("{shapes::Number}", Number());
}

TEST_CASE("neither a message nor an explanation shows what a type's own printer hides") {
  const std::string alike = "values: own == own\n(the two print alike, so they differ in something that is not shown)";
  const shapes::Plain<shapes::Text> secret{};
  FAILS_WITH(alike + "\nown", CHECK_MESSAGE(secret == shapes::Plain<shapes::Text>{{31}}, secret));
  FAILS_WITH(alike, CHECK(shapes::Plain<shapes::List>{{1}} == shapes::Plain<shapes::List>{{2}}));
}

struct Name : std::string {};

TEST_CASE("a string class whose printer writes just its characters gets quotes") { PRINTS(R"("a\n")", Name{"a\n"}); }

namespace catch_all_printer {
struct Silent {};
struct Streamed {};
template <class T>
auto& operator<<(std::ostream& stream, const T& value) {
  return value.print(stream);
}
std::ostream& operator<<(std::ostream& stream, const Streamed& /*value*/) { return stream.put('s'); }
}  // namespace catch_all_printer

namespace catch_all_stream {
struct Silent {};
template <class Stream, class T>
auto& operator<<(Stream& stream, const T& value) {
  return value.print(stream);
}
}  // namespace catch_all_stream

namespace catch_all_conversion {
struct Silent {};
struct Any {
  template <class T>
  Any(const T& value) : number(value.number) {}
  int number;
};
std::ostream& operator<<(std::ostream& stream, const Any& any) { return stream << any.number; }
}  // namespace catch_all_conversion

namespace constrained {
struct Described {
  static constexpr const char* description = "described";
};
template <class Stream, class T>
  requires requires { T::description; }
Stream& operator<<(Stream& stream, const T& /*value*/) {
  return stream << T::description;
}
}  // namespace constrained

TEST_CASE("an operator<< that accepts every type is the printer of none") {
  PRINTS("{catch_all_printer::Silent}", catch_all_printer::Silent());
  PRINTS("s", catch_all_printer::Streamed());
  PRINTS("{catch_all_stream::Silent}", catch_all_stream::Silent());
  PRINTS("{catch_all_conversion::Silent}", catch_all_conversion::Silent());
  PRINTS("described", constrained::Described());
}

/// A range with no end, whose printer writes all of its elements.
struct Ones {
  struct Iterator {
    int operator*() const { return 1; }
    void operator++() {}
    bool operator!=(const Iterator& /*end*/) const { return true; }
  };
  [[nodiscard]] Iterator begin() const { return {}; }
  [[nodiscard]] Iterator end() const { return {}; }
  friend std::ostream& operator<<(std::ostream& stream, const Ones& ones) {
    for (const int one : ones) stream << one;
    return stream;
  }
};

TEST_CASE("the printer of an endless range is cut off") {
  CHECK_THAT(argosy::to_text(Ones()), matches_regex("1{300,400}\\.\\.\\."));
}

/// Has members with the names that Argosy looks for, but with other meanings.
struct Namesake {
  using value_type = int;
  void real() const {}
  void imag() const {}
  void has_value() const {}
  void operator*() const {}
  void load() const {}
  void is_lock_free() const {}
  void begin() const {}
  void end() const {}
  [[nodiscard]] bool valueless_by_exception() const { return false; }
  [[nodiscard]] int to_ullong() const { return 0; }
  [[nodiscard]] int to_string() const { return 0; }
};

struct Document {
  [[nodiscard]] const Document* begin() const { return this; }
  [[nodiscard]] const Document* end() const { return this + 1; }
  bool operator==(const Document&) const = default;
};

TEST_CASE("a type that only resembles a shape is shown by name") {
  PRINTS("{Namesake}", Namesake());
  FAILS_WITH("values: {Document} != {Document}", CHECK(Document() != Document()));
}

/// Reads numbers from a stream, even while it is const.
struct Numbers {
  std::istream* stream;
  [[nodiscard]] std::istream_iterator<int> begin() const { return {*stream}; }
  [[nodiscard]] std::istream_iterator<int> end() const { return {}; }
  bool operator==(const Numbers& /*other*/) const { return false; }
};

/// A single-pass range whose iterator declares no category.
struct Countdown {
  int* left;
  [[nodiscard]] Countdown begin() const { return *this; }
  [[nodiscard]] Countdown end() const { return *this; }
  const int& operator*() const { return *left; }
  void operator++() const { --*left; }
  bool operator!=(const Countdown& /*end*/) const { return *left > 0; }
};

/// Can be iterated only while it is not const.
struct Queue {
  std::vector<int> numbers;
  auto begin() { return numbers.begin(); }
  auto end() { return numbers.end(); }
};

TEST_CASE("printing never advances a single-pass range, and a matcher reads it once") {
  std::istringstream stream("1 2 3");
  const Numbers numbers{&stream};
  FAILS_WITH("values: {Numbers} == {Numbers}\n(to see inside a type, give it an operator<< or an argosy::Printer)",
             CHECK(numbers == numbers));
  FAILS_WITH("value: [1, 2, 3]\nexpected: has these elements, in order: [equals 1, equals 2, equals 4]\nelement 2 is 3",
             CHECK_THAT(numbers, elements_are(1, 2, 4)));
  int left = 3;
  PRINTS("{Countdown}", Countdown{&left});
  CHECK(left == 3);
  Queue queue{{1, 2}};
  PRINTS("{Queue}", queue);
  CHECK_THAT(queue, elements_are(1, 2));
}

struct Column {
  std::vector<double> numbers;
  bool operator==(const Column&) const = default;
};
std::ostream& operator<<(std::ostream& stream, const Column& column) {
  for (const double& number : column.numbers) stream << (&number == column.numbers.data() ? "" : "\n") << number;
  return stream;
}

TEST_CASE("unequal operands that look alike are printed with more digits, or compared after the cut") {
  FAILS_WITH("left:  0.1\n       3\nright: 0.1\n       3.0000001", CHECK(Column{{0.1, 3}} == Column{{0.1, 3.0000001}}));
  const Column zeros{std::vector<double>(100)};
  Column other = zeros;
  other.numbers.back() = 1;
  std::string start;
  for (int line = 0; line < 32; ++line) start += "0\n       ";
  FAILS_WITH("left:  " + start + "...\nright: " + start +
                 "...\nline diff (- left, + right):\n  @ line 98\n    \"0\"\n    \"0\"\n  - \"0\"\n  + \"1\"",
             CHECK(zeros == other));
}

struct Order {
  [[nodiscard]] std::string DebugString() const { return "an order"; }
};
template <class T>
  requires requires(const T& value) { value.DebugString(); }
struct argosy::Printer<T> {
  static std::string print(const T& value) { return value.DebugString(); }
};

TEST_CASE("one Printer can cover a family of types") { PRINTS("[an order]", std::vector<Order>(1)); }

struct SetsErrno {};
std::ostream& operator<<(std::ostream& stream, const SetsErrno& /*value*/) {
  errno = EINVAL;
  return stream << "first line\nsecond line";
}

TEST_CASE("printing keeps errno, and aligns the lines of a value") {
  announce_failure("value = first line\n        second line");
  const SetsErrno value;
  errno = ENOENT;
  CAPTURE(value);
  CHECK(false);
  CHECK(errno == ENOENT);
}

template <class C>
void check_wide_text(const C* left, const C* right) {
  const std::basic_string<C> text = left;
  FAILS_WITH(R"(values: "aé😀" == "b")", CHECK(text == right));
  FAILS_WITH(R"(values: "b" < "aé😀")", CHECK(right < std::basic_string_view<C>(text)));
  FAILS_WITH("aé😀b\nleft = \"aé😀\"", CAPTURE(left); CHECK_MESSAGE(false, text, right));
  FAILS_WITH("value: \"aé😀\"\nexpected: equals \"b\"", CHECK_THAT(left, equals(std::basic_string<C>(right))));
  FAILS_WITH("value: \"aé😀\"\nexpected: starts with \"b\"", CHECK_THAT(text, starts_with("b")));
  FAILS_WITH(
      "values: 0x… == 0x…\n== compares the addresses of C strings: to compare their text, make one a std::string",
      CHECK(left == right));
}

TEST_CASE("text of every character type is shown as text") {
  check_wide_text(L"aé😀", L"b");
  check_wide_text(u8"aé😀", u8"b");
  check_wide_text(u"aé😀", u"b");
  check_wide_text(U"aé😀", U"b");
  FAILS_WITH(
      "values: \"é\" == \"è\"\nfirst difference at index 1:\n  \"é\"\n  \"è\"\n   ^\n(the index and the sizes count "
      "bytes of UTF-8)",
      CHECK(std::u16string(u"é") == u"è"));
  FAILS_WITH(R"(\u{d800})", CHECK_MESSAGE(false, std::u16string(1, 0xD800)));
  FAILS_WITH("value: \"a\"\nexpected: is greater than \"b\"", CHECK_THAT(std::wstring(L"a"), greater_than(L"b")));
}

TEST_CASE("matchers take a wide array as a range, and a wide pointer as an address") {
  const char16_t units[4] = {0, 1, 2, 3};
  CHECK_THAT(units, !is_empty() && has_size(4) && elements_are(0, 1, 2, 3));
  const char16_t twice[] = u"xy\0xy";
  const char16_t* first = twice;
  const char16_t* null = nullptr;
  CHECK_THAT(first, equals(first) && equals(twice) && !equals(first + 3) && !equals(null));
  CHECK_THAT(first + 3, !equals(twice));
  CHECK_THAT(null, equals(null));
  FAILS_WITH("value: 0x…\nexpected: is null", CHECK_THAT(first, satisfies([](auto text) { return !text; }, "is null")));
}

NAMES_ARGUMENTS(KeepTheirNames, ({"n", "\"w\"", "[\"e\"]", "p", "1ms", "own"}),
                return {shapes::Plain<std::string>{"n"}, shapes::Plain<std::wstring>{L"w"},
                        std::vector<shapes::Plain<std::string>>(1, {"e"}), shapes::Plain<std::filesystem::path>{"p"},
                        shapes::Plain<shapes::Ticks>(), shapes::Plain<shapes::List>()});

NAMES_ARGUMENTS(OwnPrinters, ({"a secret that is long enough f", "name", "\"wide\"", "3"}),
                return {shapes::Plain<shapes::Text>(), Name{"name"}, static_cast<const wchar_t*>(L"wide"),
                        shapes::Plain<shapes::Pointer>()});
