// The part of the store that SQLite and PostgreSQL share, since both understand mostly the same SQL.
#pragma once

#include <vector>

#include "store.hpp"

class SqlStore : public TransactionalStore {
 public:
  void put(const std::string& key, const std::string& value) final {
    query("INSERT INTO pairs VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value", {key, value});
  }

  bool put_if_absent(const std::string& key, const std::string& value) final {
    return query("INSERT INTO pairs VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING key", {key, value}).has_value();
  }

  std::optional<std::string> get(const std::string& key) final {
    return query("SELECT value FROM pairs WHERE key = $1", {key});
  }

  bool erase(const std::string& key) final {
    return query("DELETE FROM pairs WHERE key = $1 RETURNING key", {key}).has_value();
  }

  std::string slice(const std::string& key, std::size_t offset, std::size_t length) final {
    const std::string range = std::to_string(offset + 1) + ", " + std::to_string(length);
    return query(("SELECT substr(value, " + range + ") FROM pairs WHERE key = $1").c_str(), {key}).value_or("");
  }

  std::size_t size() final { return std::stoul(query("SELECT CAST(count(*) AS TEXT) FROM pairs", {}).value_or("")); }

  void clear() final { query("DELETE FROM pairs", {}); }

  void begin() final { query("BEGIN", {}); }
  void commit() final { query("COMMIT", {}); }
  void roll_back() final { query("ROLLBACK", {}); }

 protected:
  /// Runs `sql` with binary parameters. Returns the first column of the first row, or nothing if there is no row.
  virtual std::optional<std::string> query(const char* sql, const std::vector<std::string>& parameters) = 0;
};
