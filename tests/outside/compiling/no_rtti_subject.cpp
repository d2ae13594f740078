// Gives the classes of a library that has no RTTI to each part of Argosy that takes a user's type.
#include <argosy/argosy.hpp>

#include <memory>
#include <variant>

#include "no_rtti_library.hpp"

using plain::Shape;

namespace {

struct Payloads {
  TEST_CLASS(Payloads);
  ARGUMENT_SUPPLIER() { return argosy::named("square", Shape(4)); }

  TEST(are_read)(const argosy::ArgumentContext& context, const Shape& shape) {
    CHECK(shape == Shape(4));
    CHECK(&context.argument().as<Shape>() == &shape);
  }
};

struct MapValues {
  TEST_CLASS(MapValues);
  BEFORE_ALL(argosy::ArgumentContext& context) {
    context.map().put("pointer", &context.map().emplace<Shape>(3));
    context.map().put("owner", std::make_unique<Shape>(5));
  }

  TEST(are_read)(argosy::ArgumentContext& context, Shape& shape, Shape* pointer) {
    argosy::Map& map = context.map();
    CHECK(pointer == &shape);
    CHECK(map.get<const Shape>().corners == 3);
    CHECK(map.get<std::unique_ptr<Shape>>("owner")->corners == 5);
    CHECK(map.get_or_create<Shape>("made", [] { return Shape(6); }).corners == 6);
    CHECK(context.shared<Shape>("shared", [] { return Shape(7); }).corners == 7);
    CHECK(map.erase<Shape>());
  }
};

}  // namespace

TEST_CASE("wrong type") {
  argosy::Map& map = argosy::this_test().map();
  map.put("shape", Shape(3));
  static_cast<void>(map.get<Shape*>("shape"));
}

TEST_CASE("operands") {
  CHECK(Shape(3) == Shape(4));
  CHECK(plain::last_problem() == plain::last_problem());
  CHECK(std::variant<int, Shape>(Shape(3)) == std::variant<int, Shape>(1));
}

TEST_CASE("exception") { plain::throw_problem(); }
