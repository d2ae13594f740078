// The part of the store that SQLite and PostgreSQL share, since both understand the same SQL statements.
#pragma once

#include <vector>

#include "store.hpp"

class SqlStore : public KeyValueStore {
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

  std::size_t size() final { return std::stoul(query("SELECT CAST(count(*) AS TEXT) FROM pairs", {}).value_or("")); }

  void clear() final { query("DELETE FROM pairs", {}); }

 protected:
  /// Runs `sql` with binary parameters. Returns the first column of the first row, or nothing if there is no row.
  virtual std::optional<std::string> query(const char* sql, const std::vector<std::string>& parameters) = 0;
};
