// The tests that every key-value store must pass. They are written once, and engines_test.cpp runs them for each
// engine.
#pragma once

#include <argosy/argosy.hpp>
#include <argosy/bind.hpp>

#include <atomic>
#include <chrono>
#include <functional>
#include <random>
#include <stdexcept>
#include <thread>
#include <vector>

#include "store.hpp"

/// Opens a new client for the store that is being tested.
using Connect = std::function<std::unique_ptr<KeyValueStore>()>;

/// Calls `work`, and returns how many milliseconds it took.
double milliseconds_for(const auto& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

/// Returns letters that are the same in every run, and that no engine can compress much.
inline std::string random_letters(std::size_t size) {
  std::minstd_rand random(static_cast<std::uint32_t>(size));
  std::string letters(size, ' ');
  for (char& letter : letters) letter = static_cast<char>('a' + random() % 26);
  return letters;
}

/// Makes the request that `seed` stands for, and returns a line with the request and the answer.
inline std::string make_request(KeyValueStore& store, std::uint32_t seed) {
  std::mt19937 random(seed);
  const std::string key = "key" + std::to_string(random() % 8);
  const std::string value = random_letters(random() % 12);
  const std::size_t offset = random() % 14;
  switch (random() % 4) {
    case 0: return "add " + key + " = " + value + ": " + (store.put_if_absent(key, value) ? "added" : "exists");
    case 1: return "erase " + key + ": " + (store.erase(key) ? "erased" : "missing");
    case 2: return "slice " + key + " from " + std::to_string(offset) + ": " + store.slice(key, offset, 4);
    default: return "get " + key + ": " + store.get(key).value_or("(missing)");
  }
}

/// A derived class must put a Connect function into the map of each argument, and name a reference argument.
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

  // Each row is a test of its own, such as keeps_a_value_of[4MB].
  TEST(keeps_a_value_of, .each({argosy::named("4kB", 4'000), argosy::named("4MB", 4'000'000)}))(const Store& store, int size) {
    const std::string value(static_cast<std::size_t>(size), 'x');
    store->put("large", value);
    CHECK(store->get("large") == value);
  }

  TEST(keeps_a_long_key, .known_failure("postgres", "its index allows 2704 bytes"))(const Store& store) {
    const std::string key = random_letters(4'000);
    store->put(key, "green");
    CHECK(store->get(key) == "green");
  }

  TEST(keeps_many_keys)(const Store& store, argosy::TestContext& context) {
    constexpr int keys = 200;
    const auto put_all = [&] {
      for (int key = 0; key < keys; ++key) store->put(std::to_string(key), std::to_string(key * key));
    };
    const auto get_all = [&] {
      for (int key = 0; key < keys; ++key) CHECK(store->get(std::to_string(key)) == std::to_string(key * key));
    };
    context.record("200 puts", milliseconds_for(put_all), "ms");
    context.record("200 gets", milliseconds_for(get_all), "ms");
    CHECK(store->size() == keys);
  }

  TEST(refuses_to_increment_text, .known_failure("sqlite", "it reads a word as 0"))(const Store& store) {
    store->put("counter", "green");
    CHECK_THROWS_AS(std::runtime_error, store->increment("counter"));
  }

  TEST(refuses_to_overflow, .known_failure("sqlite", "the sum becomes a REAL"))(const Store& store) {
    store->put("counter", "9223372036854775807");
    CHECK_THROWS_AS(std::runtime_error, store->increment("counter"));
  }

  // The next two tests have no expected values. Each engine must give the same answers as the reference.
  // To see the engines differ, run with -D counter.starts=007.
  TEST(increments)(const Store& store, argosy::TestContext& context) {
    for (const std::string& start :
         context.config().get_list<std::string>("counter.starts", {"41", "-1", "4294967295"})) {
      store->put("counter", start);
      std::string answer;
      try {
        answer = store->increment("counter");
      } catch (const std::runtime_error&) {
        answer = "refused";
      }
      CHECK_AGREES(start + " + 1", answer);
    }
  }

  TEST(answers_random_requests)(const Store& store, argosy::TestContext& context) {
    std::string answers;
    for (std::uint32_t seed = 1; seed <= 200; ++seed) answers += make_request(*store, seed) + "\n";
    context.attach("answers.txt", answers);
    CHECK_AGREES("answers", answers);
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
