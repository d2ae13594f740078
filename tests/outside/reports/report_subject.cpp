// The test program that consumers_test.py runs. It has every kind of result, with text that is hard to escape in every
// name, message and output.
#include <argosy/argosy.hpp>

#include <iostream>
#include <stdexcept>

namespace {

using namespace std::string_literals;

const std::string nasty =
    "\0 \x1b[31m \xEF\xBF\xBE \xff\xc3 ]]> </script> <!-- & \"q\" ##[error] # SKIP %0A \\ é😀\r\n::error::x\n\n...\nnot ok 9"s;

struct Nasty {
  TEST_CLASS(Nasty, .name("N " + nasty).parallel_arguments(2).lock("one", argosy::per_argument));
  ARGUMENT_SUPPLIER() { return {argosy::named(nasty, true), argosy::named("down", false)}; }
  BEFORE_ALL(bool up) {
    std::cout << nasty;
    if (!up) throw std::runtime_error(nasty.substr(1));
  }
  TEST(fails, .name("t " + nasty).retries(1))() {
    std::cerr << nasty;
    FAIL("the message ", nasty);
  }
  TEST(skips)() { SKIP(nasty); }
  TEST(flaky, .retries(1))(argosy::TestContext& context) { CHECK(context.attempt() == 2); }
  TEST(passes)() { std::cout << nasty; }
};

struct Green {
  TEST_BASE(Green);
  TEST(t)() {}
};

template <int N>
struct Entry : Green {
  TEST_CLASS(Entry);
};

template <int... N>
constexpr std::size_t size_of_entries(std::integer_sequence<int, N...> /*numbers*/) {
  return (sizeof(Entry<N>) + ...);
}
static_assert(size_of_entries(std::make_integer_sequence<int, 32>()) > 0);

}  // namespace
