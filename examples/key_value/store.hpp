// The code under test: one interface, with a client for each engine.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

/// A store whose keys and values may hold any bytes. Every function throws std::runtime_error if the engine reports an
/// error.
class KeyValueStore {
 public:
  virtual ~KeyValueStore() = default;

  virtual void put(const std::string& key, const std::string& value) = 0;
  /// Stores the value only if the key is new, and returns whether it did. This is atomic, even with several clients.
  virtual bool put_if_absent(const std::string& key, const std::string& value) = 0;
  [[nodiscard]] virtual std::optional<std::string> get(const std::string& key) = 0;
  /// Removes the key, and returns whether it existed.
  virtual bool erase(const std::string& key) = 0;
  /// Adds 1 to the decimal number that an existing key holds, and returns the new value. The engine does the
  /// arithmetic.
  virtual std::string increment(const std::string& key) = 0;
  /// Returns up to `length` bytes of the value, from `offset` on. A missing key counts as empty. `length` is not 0.
  [[nodiscard]] virtual std::string slice(const std::string& key, std::size_t offset, std::size_t length) = 0;
  [[nodiscard]] virtual std::size_t size() = 0;
  virtual void clear() = 0;
  /// Returns the name and version of the engine, as the engine reports them.
  [[nodiscard]] virtual std::string version() = 0;
};

/// A store that also has transactions, in which a client can read its own writes.
class TransactionalStore : public KeyValueStore {
 public:
  virtual void begin() = 0;
  virtual void commit() = 0;
  virtual void roll_back() = 0;
};

std::unique_ptr<KeyValueStore> open_sqlite(const std::filesystem::path& file);
/// Connects to a PostgreSQL server on 127.0.0.1.
std::unique_ptr<KeyValueStore> connect_to_postgres(std::uint16_t port, const std::string& password);
/// Connects to a Redis server on 127.0.0.1.
std::unique_ptr<KeyValueStore> connect_to_redis(std::uint16_t port, const std::string& password);
