// yaml-cpp: a node is a range of things that are both nodes and pairs of nodes.
#include <yaml-cpp/yaml.h>

#include "failures.hpp"

using namespace argosy::matchers;

TEST_CASE("nodes") {
  const YAML::Node document = YAML::Load("name: db\nports: [1, 2]");
  HOLDS(document["name"]);
  HOLDS(document == document);
  CHECK_FALSE(document["missing"]);
  CHECK_THAT(document["ports"], has_size(2));
  FAILS_WITH("values: db == [1, 2]\ndocument = name: db\n           ports: [1, 2]", CAPTURE(document);
             CHECK(document["name"] == document["ports"]));
  FAILS_WITH("value: [1, 2]\nexpected: is empty\nits size is 2", CHECK_THAT(document["ports"], is_empty()));
}

NAMES_ARGUMENTS(Nodes, ({"a", "[1]"}), return {YAML::Load("a"), YAML::Load("[1]")});
