#include "registry/class_excerpt.hpp"

#include <algorithm>

#include "support/harness.hpp"

using namespace argosy::detail;

namespace {

struct ExcerptBase {
  ARGOSY_TEST_CLASS(ExcerptBase);
  ARGOSY_BEFORE_EACH() {}
  ARGOSY_TEST(inherited)() {}
};

struct ExcerptDerived : ExcerptBase {
  ARGOSY_TEST_CLASS(ExcerptDerived);
  ARGOSY_TEST(own)() {}
};

ClassExcerpt excerpt_of_derived() {
  const Definitions all = resolve_definitions(collect_declarations());
  return excerpt_of(all, *std::ranges::find(all.classes, "ExcerptDerived", &ClassDefinition::name));
}

}  // namespace

TEST_CASE("an excerpt defines one class with all that it inherits") {
  const Definitions definitions = define_excerpt(excerpt_of_derived()).value_or(Definitions{});
  REQUIRE(definitions.classes.size() == 1);
  const ClassDefinition& definition = definitions.classes.front();
  REQUIRE(definition.tests.size() == 2);
  CHECK(definition.tests[0].name == "inherited");
  CHECK(definition.tests[1].name == "own");
  CHECK(definition.hooks(MemberKind::before_each).size() == 1);
}

TEST_CASE("an excerpt that does not match this process defines nothing") {
  ClassExcerpt other_line = excerpt_of_derived();
  ++other_line.declarations.begin()->second;
  CHECK_FALSE(define_excerpt(other_line).has_value());

  ClassExcerpt too_many = excerpt_of_derived();
  too_many.declarations.emplace(1'000'000, 1);
  CHECK_FALSE(define_excerpt(too_many).has_value());

  ClassExcerpt other_name = excerpt_of_derived();
  other_name.class_name = "Missing";
  CHECK_FALSE(define_excerpt(other_name).has_value());
}
