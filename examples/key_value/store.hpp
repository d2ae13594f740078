// The code under test: one interface, with a client for each engine.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

/// Keys and values are any bytes. Every member throws std::runtime_error where the engine reports an error.
class KeyValueStore {
 public:
  virtual ~KeyValueStore() = default;

  virtual void put(const std::string& key, const std::string& value) = 0;
  /// Atomic, also among clients. Tells whether it has stored the value.
  virtual bool put_if_absent(const std::string& key, const std::string& value) = 0;
  [[nodiscard]] virtual std::optional<std::string> get(const std::string& key) = 0;
  /// Tells whether the key was there.
  virtual bool erase(const std::string& key) = 0;
  [[nodiscard]] virtual std::size_t size() = 0;
  virtual void clear() = 0;
};

std::unique_ptr<KeyValueStore> open_sqlite(const std::filesystem::path& file);
/// These two connect to 127.0.0.1.
std::unique_ptr<KeyValueStore> connect_to_postgres(std::uint16_t port, const std::string& password);
std::unique_ptr<KeyValueStore> connect_to_redis(std::uint16_t port, const std::string& password);
