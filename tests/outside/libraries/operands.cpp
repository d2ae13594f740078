// Every kind of operand that the language has. A condition that compiles in an `if` must compile in a check, and mean
// the same. The conditions are here and not in a unit test, so that every supported compiler compiles them.
#include <array>
#include <atomic>
#include <chrono>
#include <compare>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <sstream>
#include <string>
#include <vector>

#include "failures.hpp"

using namespace argosy::matchers;

// Parentheses would keep a check from taking these conditions apart.
#pragma GCC diagnostic ignored "-Wparentheses"

struct Point {
  int x;
  int y;
  bool operator==(const Point&) const = default;
  explicit operator bool() const { return x != 0; }
};

int twice(int number) { return 2 * number; }

struct __attribute__((packed)) Packet {
  char kind;
  int length;
  double weight;
  int* pointer;
  int (*function)(int);
  int Point::* member;
  Point point;
  std::array<int, 2> pair;
};

TEST_CASE("members of a packed struct") {
  int number = 0;
  Packet packet{'a', 1, 2.0, &number, &twice, &Point::x, {1, 2}, {3, 4}};
  HOLDS(packet.length == 1);
  HOLDS(packet.pointer);
  HOLDS(packet.pointer == &number);
  HOLDS(&number == packet.pointer);
  HOLDS(packet.function == twice);
  HOLDS(packet.member != &Point::y);
  HOLDS(packet.point);
  HOLDS(packet.point == Point{1, 2});
  HOLDS(Point{1, 3} != packet.point);
  HOLDS(packet.pair <= packet.pair);
  CHECK_NEAR(packet.weight, 2, 0.5);
  CHECK_THAT(packet.pair, elements_are(3, 4));
  FAILS_WITH("values: 0x… == nullptr\npacket.pair = [3, 4]", CAPTURE(packet.pair); CHECK(packet.pointer == nullptr));
}

enum class Mode : unsigned char { off, on };
enum Level : unsigned char { low = 1 };

struct Device {
  volatile unsigned ready : 1;
  Mode mode : 2;
  int* volatile buffer;
  volatile Mode requested;
  volatile char name[2];
  static constexpr const char* label = "device";
  static const int undefined = 3;
  bool operator==(int number) const volatile { return number == 1; }
};

struct Register {
  int bits;
};
std::ostream& operator<<(std::ostream& stream, const volatile Register& value) { return stream << value.bits; }

TEST_CASE("bit-fields and volatile values") {
  Device device{1, Mode::on, nullptr, Mode::off, {'a', 'b'}};
  volatile Device& shared = device;
  HOLDS(device.ready);
  HOLDS(device.mode == Mode::on);
  HOLDS(Device::undefined != device.ready);
  HOLDS(device.buffer == nullptr);
  HOLDS(device.name != Device::label);
  HOLDS(shared == 1);
  bool plain = true;
  volatile bool changing = true;
  HOLDS(plain);
  HOLDS(changing && plain);
  HOLDS(changing == plain);
  CHECK_THAT(device.ready, equals(1));
  CHECK_NEAR(device.ready, Device::undefined, 2);
  FAILS_WITH("value: Mode(1)\nexpected: equals Mode(0)\ndevice.ready = 1", CAPTURE(device.ready);
             CHECK_THAT(device.mode, equals(Mode::off)));
  const volatile Register control{7};
  PRINTS("7", control);
  FAILS_WITH("values: Mode(0) == Mode(1)", CHECK(device.requested == device.mode));
  FAILS_WITH("values: {Device} == 2", CHECK(shared == 2));
  FAILS_WITH("device.name = ['a', 'b']\ndevice.buffer = nullptr", CAPTURE(device.name, device.buffer); CHECK(false));
  PRINTS("Level(1)", low);
}

struct Hidden;
bool operator==(const Hidden& left, const Hidden& right) { return &left == &right; }
struct Labelled;
std::ostream& operator<<(std::ostream& stream, const Labelled& /*value*/) { return stream << "labelled"; }
struct CompletedLater;
bool operator==(const CompletedLater& /*left*/, int /*right*/) { return true; }
void check_while_incomplete(CompletedLater& value) { CHECK(value == 1); }
struct CompletedLater {
  int number;
};

struct Abstract {
  virtual ~Abstract() = default;
  [[nodiscard]] virtual int number() const = 0;
  bool operator==(const Abstract& other) const { return number() == other.number(); }
};
struct Concrete : Abstract {
  [[nodiscard]] int number() const override { return 1; }
};

TEST_CASE("incomplete and abstract types") {
  int storage[2] = {};
  auto& first = reinterpret_cast<Hidden&>(storage[0]);
  auto& second = reinterpret_cast<Hidden&>(storage[1]);
  HOLDS(first == first);
  HOLDS(&first != &second);
  CHECK_THAT(first, satisfies([](const Hidden& /*value*/) { return true; }, "is anything"));
  FAILS_WITH("values: {Hidden} == {Hidden}\n(to see inside a type, give it an operator<< or an argosy::Printer)",
             CHECK(first == second));
  PRINTS("labelled", reinterpret_cast<Labelled&>(storage[0]));
  CHECK_THAT(argosy::to_text(std::shared_ptr<Hidden>(std::make_shared<int>(), &first)), matches_regex("0x[0-9a-f]+"));
  std::vector<int> none;
  PRINTS("{std::vector<Hidden>}", reinterpret_cast<std::vector<Hidden>&>(none));
  CompletedLater later{1};
  check_while_incomplete(later);
  HOLDS(later == 1);
  Concrete concrete;
  Abstract& abstract = concrete;
  FAILS_WITH("values: {Abstract} != {Abstract}", CHECK(abstract != abstract));
}

struct Triple {
  bool operator==(const int (&numbers)[3]) const { return numbers[2] == 3; }
};

TEST_CASE("arrays, functions and null constants") {
  int numbers[3] = {1, 2, 3};
  int* pointer = numbers;
  int (*function)(int) = nullptr;
  const std::unique_ptr<int> empty;
  HOLDS(pointer == numbers);
  HOLDS(Triple() == numbers);
  HOLDS(numbers == Triple());
  HOLDS(twice != function);
  // NOLINTBEGIN(modernize-use-nullptr)
  HOLDS(function == 0);
  HOLDS(0U != pointer);
  HOLDS(NULL != pointer);
  HOLDS(empty == NULL);
  HOLDS(0 == empty);
  HOLDS((1 <=> 2) < 0);
  HOLDS(0 >= (1.0 <=> 2.0));
  HOLDS(((1 <=> 2) <=> 0) != 0);
  // NOLINTEND(modernize-use-nullptr)
  FAILS_WITH("values: 0x… == nullptr", CHECK(twice == function));
  FAILS_WITH("values: [1, 2, 3] != 0x…", CHECK(numbers != pointer));
}

/// Its operators say which overload was selected.
struct Overloaded {
  int calls;
  int operator&(int /*other*/) & { return ++calls > 0 ? 1 : 0; }
  int operator&(int /*other*/) const& { return 2; }
  int operator&(int /*other*/) && { return 4; }
  friend bool operator<(int kind, Overloaded& /*value*/) { return kind == 1; }
  friend bool operator<(int kind, const Overloaded& /*value*/) { return kind == 2; }
  friend bool operator<(int kind, Overloaded&& /*value*/) { return kind == 4; }
};

struct Identity {
  int number;
  bool operator>(Identity& other) { return this == std::addressof(other); }
  bool operator==(const Identity& other) const { return this == std::addressof(other); }
  void operator&() const = delete;
  template <class T>
  void operator,(const T&) const = delete;
};

TEST_CASE("an operand keeps its address, its constness and its value category") {
  Overloaded value{0};
  const Overloaded& constant = value;
  CHECK(value & 0 & 1);
  CHECK(value.calls == 1);
  HOLDS(constant & 0 & 2);
  HOLDS(Overloaded() & 0 & 4);
  HOLDS(1 < value);
  HOLDS(2 < constant);
  HOLDS(4 < Overloaded());
  Identity identity{1};
  HOLDS(identity == identity);
  HOLDS(identity > identity);
  FAILS_WITH("values: {Identity} != {Identity}", CHECK(identity != identity));
}

/// Each operator says whether it got the variable at `address`. The overloads for long and void* must not be selected.
template <class T>
struct Slot {
  const T* address;
  bool operator==(const T& value) const { return &value == address; }
  bool operator==(long /*value*/) const { return false; }
  bool operator==(const void* /*value*/) const { return false; }
  template <class Value>
  auto operator>(Value&& value) const {
    return &value == address;
  }
  bool operator&(T& value) const { return value = *address, true; }
  bool operator&(const T& /*value*/) const { return false; }
  friend bool operator&(T& value, const Slot& slot) { return slot & value; }
  friend bool operator&&(const Slot& slot, const T& value) { return &value == slot.address; }
};

template <class T>
struct ConvertedSlot {
  const T* address;
  bool operator<(std::reference_wrapper<T> value) const { return &value.get() == address; }
};

template <class T>
void check_right_variables(T first, T second) {
  const T constant = first;
  HOLDS(Slot<T>{&first} == first);
  HOLDS(Slot<T>{&constant} == constant);
  HOLDS(Slot<T>{&first} != constant);
  HOLDS(Slot<T>{&first} > first);
  HOLDS(Slot<T>{&first} && first);
  HOLDS(ConvertedSlot<T>{&first} < first);
  CHECK_FALSE(Slot<T>{&first} & constant);
  CHECK(Slot<T>{&second} & first);
  CHECK(first == second);
}

template <class T>
void check_left_variables(T first, T second) {
  const T constant = first;
  HOLDS(first == Slot<T>{&first});
  HOLDS(constant == Slot<T>{&constant});
  HOLDS(first == Slot<T>{&first} && constant != Slot<T>{&first});
  HOLDS(first != Slot<T>{&first} ? false : true);
  CHECK(first & Slot<T>{&second});
  CHECK(first == second);
}

enum class Token { first, second };
bool operator|(Token left, Token& right) { return right = left, true; }

TEST_CASE("an operator that takes a reference gets the variable itself") {
  int numbers[2] = {};
  check_right_variables(1, 2);
  check_right_variables(1.5, 2.5);
  check_right_variables(Mode::off, Mode::on);
  check_right_variables(&numbers[0], &numbers[1]);
  check_right_variables(&Point::x, &Point::y);
  check_left_variables(&numbers[0], &numbers[1]);
  check_left_variables(&Point::x, &Point::y);
#ifdef __clang__
  check_left_variables(1, 2);
  check_left_variables(1.5, 2.5);
  check_left_variables(Mode::off, Mode::on);
#endif
  const int constant = 3;
  HOLDS(Slot<int>{&constant} == constant);
  volatile int changing = 3;
  HOLDS(Slot<volatile int>{&changing} == changing);
  int* volatile changing_pointer = nullptr;
  HOLDS(changing_pointer == Slot<int* volatile>{&changing_pointer});
  Token token = Token::first;
  CHECK(Token::second | token);
  CHECK(token == Token::second);
  int* pointer = nullptr;
  FAILS_WITH("values: {Slot<int*>} != nullptr", CHECK(Slot<int*>{&pointer} != pointer));
}

/// Takes numbers by value, and pointers in the two ways that need no variable.
struct Copying {
  template <class T>
    requires std::is_arithmetic_v<T> || std::is_enum_v<T>
  bool operator==(T value) const {
    return value != T();
  }
  bool operator<(const Mode& mode) const { return mode == Mode::on; }
};

TEST_CASE("an operator that takes a value needs no variable") {
  Device device{1, Mode::on, nullptr, Mode::on, {}};
  Packet packet{'a', 1, 2.0, nullptr, nullptr, nullptr, {}, {}};
  HOLDS(Copying() == device.ready);
  HOLDS(device.ready == Copying());
  HOLDS(Copying() == device.mode);
  HOLDS(Copying() < device.mode);
  HOLDS(Copying() == Device::undefined);
  HOLDS(Device::undefined == Copying());
  CHECK(std::optional(3) == Device::undefined);
  HOLDS(Copying() == packet.length);
  HOLDS(packet.length == Copying());
  HOLDS(Copying() == packet.weight);
  HOLDS(packet.weight == Copying());
  HOLDS(packet.pointer == std::unique_ptr<int>().get());
  constexpr double half = 0.5;
  constexpr Mode mode = Mode::on;
  [] {
    HOLDS(half == Copying());
    HOLDS(Copying() == half);
    HOLDS(mode == mode);
  }();
}

struct __attribute__((packed)) Frame {
  char kind;
  int words[2];
  const char* name;
};

TEST_CASE("an array in a packed struct keeps its address") {
  Frame frame{'a', {1, 2}, "name"};
  const Frame& constant = frame;
  const void* const address = &frame.kind + 1;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Waddress-of-packed-member"
  HOLDS(address == frame.words);
  HOLDS(address == constant.words);
#pragma GCC diagnostic pop
#ifdef __clang__
  HOLDS(frame.words == address);
#endif
  HOLDS(frame.name == std::string("name"));
  HOLDS(std::string("name") == frame.name);
}

TEST_CASE("a matcher gets a number or an enum at its own address") {
  int number = 1;
  const Mode mode = Mode::on;
  CHECK_THAT(number, satisfies([&](const int& value) { return &value == &number; }, "is the number"));
  CHECK_THAT(mode, satisfies([&](const Mode& value) { return &value == &mode; }, "is the mode"));
}

TEST_CASE("equal infinities are near each other in a class that acts as a number") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::atomic<double> atomic = infinity;
  CHECK_NEAR(atomic, infinity, 1.0);
  CHECK_NEAR(std::cref(infinity), atomic, 0);
  FAILS_WITH("values: inf and 1.0\nthey are inf apart, which is more than 2", CHECK_NEAR(atomic, 1.0, 2));
}

namespace lazy {

int operations = 0;
int live_values = 0;

struct Value {
  Value(int initial) : number(initial) { ++live_values; }
  Value(Mode mode) : Value(static_cast<int>(mode)) {}
  Value(const Value&) = delete;
  ~Value() { --live_values; }
  int number;
};

/// Refers to its operands, and compares them only when it is tested.
struct Comparison {
  const Value& left;
  const Value& right;
  bool equal;
  int live_at_start = live_values;
  explicit operator bool() const {
    REQUIRE(live_values >= live_at_start);
    return (left.number == right.number) == equal;
  }
  bool operator&(bool other) const { return static_cast<bool>(*this) && other; }
  bool operator||(const Comparison& other) const { return static_cast<bool>(*this) != static_cast<bool>(other); }
};

Comparison operator==(const Value& left, const Value& right) { return ++operations, Comparison{left, right, true}; }
Comparison operator&(const Value& left, const Value& right) { return left == right; }
Comparison operator!=(const Value& left, const Value& right) { return ++operations, Comparison{left, right, false}; }

}  // namespace lazy

TEST_CASE("an expression template is tested while its converted operands live") {
  const lazy::Value three = 3;
  CHECK(three == 3);
  CHECK(4 != three);
  CHECK(three != 0 && true);
  CHECK_FALSE(three != 3);
  CHECK_THAT(three, equals(3));
  FAILS_WITH("values: {lazy::Value} != 3", CHECK(three != 3));
  CHECK(lazy::operations == 6);
  CHECK(three == three || three != three);
  CHECK_FALSE(three == three || three == three);
  CHECK(three & three & true);
  CHECK(lazy::operations == 11);
}

namespace tree {

/// Points to its operands, which may be converted temporaries or other nodes.
struct Node {
  const lazy::Value* value;
  const Node* left;
  const Node* right;
  int live_at_start = lazy::live_values;

  [[nodiscard]] int sum() const {
    REQUIRE(lazy::live_values >= live_at_start);
    return (value ? value->number : 0) + (left ? left->sum() : 0) + (right ? right->sum() : 0);
  }
  explicit operator bool() const { return sum() != 0; }
  Node operator|(const lazy::Value& next) const { return {&next, this, nullptr}; }
  Node operator||(const lazy::Value& next) const { return {&next, this, nullptr}; }
  Node operator&&(const Node& next) const { return {nullptr, this, &next}; }
  const lazy::Value* operator^(const lazy::Value& next) const { return &next; }
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): the result must refer to a temporary
  const Node& operator<(const Node& next) const { return next; }
  Node operator<=>(const lazy::Value& next) const { return {&next, this, nullptr}; }
  bool operator==(int expected) const { return sum() == expected; }
  friend bool operator|(const lazy::Value* first, const Node& /*second*/) { return lazy::live_values == first->number; }
  friend std::ostream& operator<<(std::ostream& stream, const Node& node) { return stream << "sum " << node.sum(); }
};

}  // namespace tree

TEST_CASE("an expression template may point to converted operands, and be an operand itself") {
  const tree::Node root{};
  HOLDS(root | 1);
  HOLDS(root | 1 | 2 | -2);
  HOLDS(root || Mode::on || Mode::off);
  HOLDS((root | 1) && (root | 2));
  HOLDS(root <=> 3 == 3);
  HOLDS(root <=> 3 == 3 && true);
  HOLDS(root <=> 1 < (root | 1));
  HOLDS(root | 1 ? true : false);
  CHECK_FALSE(root | 1 | -1);
  CHECK_EVENTUALLY(std::chrono::seconds(0), root | 1 | 2);
  FAILS_WITH("values: sum 1 | -1", CHECK(root | 1 | -1));
  FAILS_WITH("values: sum 3 == 4\nwhy", CHECK_MESSAGE(root <=> 3 == 4, "why"));
  HOLDS(root ^ 1 | root);
  HOLDS(root | 1 && root | 2);
}

/// The result of a comparison that is no bool, and can be neither copied nor moved.
struct Answer {
  explicit Answer(const int& compared) : number(&compared) {}
  Answer(Answer&&) = delete;
  explicit operator bool() && { return *number == 1; }
  const int* number;
};

struct Question {
  Answer operator==(const int& number) const { return Answer(number); }
  const char* operator<(int number) const { return number > 0 ? "yes" : nullptr; }
  bool operator>(std::unique_ptr<int> number) const { return *number == 1; }
};

struct Chameleon {
  int number;
  template <class T>
  operator T() const {
    return T();
  }
  bool operator==(const Chameleon& other) const { return number == other.number; }
};

TEST_CASE("proxies, move-only operands and results that are no bool") {
  HOLDS(Question() == 1);
  HOLDS(Question() < 1);
  HOLDS(Question() > std::make_unique<int>(1));
  std::vector<bool> bits{true, false};
  HOLDS(bits[0]);
  Chameleon chameleon{1};
  HOLDS(chameleon == chameleon);
  std::istringstream stream("1");
  int number = 0;
  CHECK(stream >> number);
  CHECK_FALSE(stream >> number);
  FAILS_WITH("values: {Question} == 2", CHECK(Question() == 2));
  FAILS_WITH("values: true == false", CHECK(bits[0] == bits[1]));
}

// Each of these namespaces has operators that accept any type, and functions with names that Argosy also uses.
#define CATCH_ALL_OPERATORS(name, Left, Right)                                                       \
  namespace name {                                                                                   \
  struct Term {                                                                                      \
    int number;                                                                                      \
  };                                                                                                 \
  inline int number_of(const Term& term) { return term.number; }                                     \
  inline int number_of(int number) { return number; }                                                \
  template <class L, class R>                                                                        \
  bool operator==(Left left, Right right) {                                                          \
    return number_of(left) == number_of(right);                                                      \
  }                                                                                                  \
  template <class L, class R>                                                                        \
  auto operator<(Left left, Right right) {                                                           \
    return number_of(left) < number_of(right);                                                       \
  }                                                                                                  \
  template <class L, class R>                                                                        \
  auto operator&(Left left, Right right) {                                                           \
    return Term{number_of(left) & number_of(right)}.number;                                          \
  }                                                                                                  \
  template <class L, class R>                                                                        \
  auto operator&&(Left left, Right right) {                                                          \
    return number_of(left) + number_of(right) == 3;                                                  \
  }                                                                                                  \
  template <class L, class R>                                                                        \
  auto operator<<(Left left, Right right) {                                                          \
    return number_of(left) << number_of(right);                                                      \
  }                                                                                                  \
  template <class T>                                                                                 \
  void printable(T&&) = delete;                                                                      \
  template <class T>                                                                                 \
  void is_nan(T&&) = delete;                                                                         \
  template <class T>                                                                                 \
  void address_of(T&&) = delete;                                                                     \
  struct Streamed {};                                                                                \
  inline std::ostream& operator<<(std::ostream& stream, const Streamed&) { return stream.put('s'); } \
  }                                                                                                  \
  TEST_CASE("operators that take any type: " #name) {                                                \
    name::Term one{1};                                                                               \
    name::Term two{2};                                                                               \
    const name::Term* none = nullptr;                                                                \
    HOLDS(one == one);                                                                               \
    HOLDS(1 == one);                                                                                 \
    HOLDS(one == 1);                                                                                 \
    HOLDS(one != two);                                                                               \
    HOLDS(one < two);                                                                                \
    HOLDS(3 & one & one);                                                                            \
    HOLDS(one&& two);                                                                                \
    CHECK_FALSE(none && none->number == 1);                                                          \
    CHECK_THAT(one, equals(1));                                                                      \
    PRINTS("s", name::Streamed());                                                                   \
    FAILS_WITH("values: 2 == {" #name "::Term}", CHECK(2 == one));                                   \
  }

CATCH_ALL_OPERATORS(forwarding, L&&, R&&)
CATCH_ALL_OPERATORS(by_reference, const L&, const R&)
CATCH_ALL_OPERATORS(by_value, L, R)

namespace any_left {
struct Term {
  int number;
};
template <class T>
auto operator==(T&& left, const Term& right) {
  return left + 0 == right.number;
}
}  // namespace any_left

TEST_CASE("an operator that takes any left operand and names the right one") {
  any_left::Term term{1};
  HOLDS(1 == term);
  HOLDS(1 == any_left::Term{1});
  FAILS_WITH("values: 2 == {any_left::Term}", CHECK(2 == term));
#ifdef __clang__
  const any_left::Term& constant = term;
  HOLDS(1 == constant);
  HOLDS(2 != constant);
#endif
}

struct Handler {
  int id;
};

/// Its `==` ignores the values, whose own `==` is declared but does not compile.
template <class Container>
struct SameSize {
  Container elements;
  [[nodiscard]] auto begin() const { return elements.begin(); }
  [[nodiscard]] auto end() const { return elements.end(); }
  bool operator==(const SameSize& other) const { return elements.size() == other.elements.size(); }
};

using Table = std::vector<std::vector<Handler>>;
bool operator==(const Table& left, const Table& right) { return left.size() == right.size(); }

struct Throwing {
  [[nodiscard]] const int* begin() const { throw 1; }
  [[nodiscard]] const int* end() const { return nullptr; }
  bool operator==(const Throwing& /*other*/) const { return false; }
};

TEST_CASE("explaining a failure needs no more than the == of the operands") {
  using Routes = SameSize<std::map<int, Handler>>;
  HOLDS(Routes() == Routes());
  FAILS_WITH(
      "values: [(1, {Handler})] == []\nsizes: 1 and 0\nfirst difference at index 0: (1, {Handler}) against the end",
      CHECK(Routes{{{1, {}}}} == Routes()));
  FAILS_WITH("values: [[]] == []\nsizes: 1 and 0\nfirst difference at index 0: [] against the end",
             CHECK(Table(1) == Table()));
  HOLDS(std::vector<Routes>(1) == std::vector<Routes>(1));
  HOLDS(std::optional<Routes>(Routes()) == Routes());
  CHECK_THAT(SameSize<Table>(), equals(SameSize<Table>()));
  using Words = SameSize<std::vector<std::string>>;
  FAILS_WITH(
      "values: [\"a\", \"b\"] == [\"a\", \"c\", \"d\"]\nsizes: 2 and 3\nfirst difference at index 1: \"b\" against "
      "\"c\"",
      CHECK(Words{{"a", "b"}} == Words{{"a", "c", "d"}}));
  FAILS_WITH(
      "left:  {its printer threw int: 1}\nright: {its printer threw int: 1}\n(looking for the difference threw an "
      "exception)",
      CHECK(Throwing() == Throwing()));
}
