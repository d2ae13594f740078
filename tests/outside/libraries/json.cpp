// nlohmann/json: a range of its own type that converts to and from almost everything.
#include <nlohmann/json.hpp>

#include "failures.hpp"

using namespace argosy::matchers;
using nlohmann::json;

TEST_CASE("documents") {
  json document = json::parse(R"({"ports": [1, 2], "name": "db"})");
  HOLDS(document["name"] == "db");
  HOLDS(2 == document["ports"][1]);
  HOLDS(document != nullptr);
  CHECK_THAT(document["ports"], elements_are(1, 2));
  FAILS_WITH("values: [1,2] == [1,3]", CHECK(document["ports"] == json{1, 3}));
  FAILS_WITH("values: \"db\" == 1\ndocument = {\"name\":\"db\",\"ports\":[1,2]}", CAPTURE(document);
             CHECK(document["name"] == 1));
  FAILS_WITH("value: [1,2]\nexpected: contains 3", CHECK_THAT(document["ports"], contains(3)));
}

NAMES_ARGUMENTS(OneDocument, ({"[1,2]"}), return json::array({1, 2}));
