// The tests that every key-value store must pass. They are written once, and engines_test.cpp runs them for each
// engine.
#pragma once

#include <argosy/argosy.hpp>
#include <argosy/bind.hpp>

#include <atomic>
#include <functional>
#include <thread>
#include <vector>

#include "store.hpp"

/// Opens a new client for the store that is being tested.
using Connect = std::function<std::unique_ptr<KeyValueStore>()>;

/// A derived class must put a Connect function into the map of each argument.
struct KeyValueContract {
  TEST_BASE(KeyValueContract, .tag("contract"));

  using Store = std::unique_ptr<KeyValueStore>;

  BEFORE_EACH(const Connect& connect, argosy::TestContext& context) {
    context.map().emplace<Store>(connect())->clear();
  }

  TEST(returns_what_was_put)(const Store& store) {
    store->put("colour", "green");
    CHECK(store->get("colour") == "green");
  }

  TEST(has_nothing_for_an_unknown_key)(const Store& store) { CHECK(store->get("unknown") == std::nullopt); }

  TEST(overwrites)(const Store& store) {
    store->put("colour", "green");
    store->put("colour", "red");
    CHECK(store->get("colour") == "red");
    CHECK(store->size() == 1);
  }

  TEST(erases)(const Store& store) {
    store->put("colour", "green");
    CHECK(store->erase("colour"));
    CHECK_FALSE(store->erase("colour"));
    CHECK(store->get("colour") == std::nullopt);
  }

  TEST(tells_empty_from_missing)(const Store& store) {
    store->put("", "");
    CHECK(store->get("") == "");
  }

  TEST(keeps_every_byte)(const Store& store) {
    std::string bytes;
    for (int value = 0; value < 256; ++value) bytes += static_cast<char>(value);
    store->put(bytes, bytes);
    CHECK(store->get(bytes) == bytes);
  }

  TEST(keeps_a_large_value)(const Store& store) {
    const std::string large(4'000'000, 'x');
    store->put("large", large);
    CHECK(store->get("large") == large);
  }

  TEST(keeps_many_keys)(const Store& store) {
    for (int key = 0; key < 200; ++key) store->put(std::to_string(key), std::to_string(key * key));
    CHECK(store->size() == 200);
    CHECK(store->get("12") == "144");
  }

  TEST(shows_a_write_to_other_clients)(const Store& store, const Connect& connect) {
    store->put("colour", "green");
    CHECK(connect()->get("colour") == "green");
  }

  TEST(lets_one_client_win_a_race)(const Connect& connect) {
    std::atomic<int> winners = 0;
    {
      std::vector<std::jthread> clients(4);
      for (std::jthread& client : clients)
        client = std::jthread(argosy::bind([&] { winners += connect()->put_if_absent("leader", "me") ? 1 : 0; }));
    }
    CHECK(winners.load() == 1);
  }
};
