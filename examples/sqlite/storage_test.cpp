// Runs the same storage tests against real SQLite databases in five journal modes, concurrently.
#include <argosy/argosy.hpp>

#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "store.hpp"

namespace fs = std::filesystem;

struct Storage {
  TEST_CLASS(Storage, .parallel_arguments(5).tag("db"));

  PREPARE(argosy::ClassContext& context) {
    directory = fs::temp_directory_path() / ("argosy-demo-" + std::to_string(std::random_device()()));
    REQUIRE(fs::create_directory(directory));
    context.defer([this] { fs::remove_all(directory); });
  }

  ARGUMENT_SUPPLIER() { return {"wal", "delete", "truncate", "persist", "memory"}; }

  // Each argument has its own connection, which is closed when the argument ends.
  BEFORE_ALL(const std::string& mode, argosy::ArgumentContext& context) {
    auto& store = context.map().emplace<Store>(directory / mode, mode);
    REQUIRE(store.journal_mode() == mode);
  }

  BEFORE_EACH(Store& store) { store.clear(); }

  TEST(round_trip)(Store& store) {
    store.put("a", "1");
    CHECK(store.get("a") == "1");
    CHECK(store.get("b") == std::nullopt);
  }

  TEST(keeps_binary_values)(Store& store) {
    const std::string bytes("\0\xff\n", 3);
    store.put("bytes", bytes);
    CHECK(store.get("bytes") == bytes);
  }

  TEST(lists_keys_in_order)(Store& store) {
    for (const char* key : {"pear", "apple", "fig", "apple"}) store.put(key, "");
    CHECK(store.keys() == std::vector<std::string>{"apple", "fig", "pear"});
  }

  TEST(rolls_back)(Store& store) {
    store.put("a", "old");
    store.begin();
    store.put("a", "new");
    store.roll_back();
    CHECK(store.get("a") == "old");
  }

  TEST(second_connection_sees_commits, .depends_on("round_trip"))(Store& store, const std::string& mode) {
    Store other(directory / mode, mode);
    store.begin();
    store.put("a", "1");
    CHECK(other.get("a") == std::nullopt);
    store.commit();
    CHECK(other.get("a") == "1");
  }

  // PREPARE sets this member and everything else only reads it, so concurrent arguments can share it.
  fs::path directory;
};
