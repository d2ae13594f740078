// The code under test: a key-value store in one SQLite file.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

struct sqlite3;

/// Every function throws std::runtime_error if SQLite reports an error.
class Store {
 public:
  Store(const std::filesystem::path& file, const std::string& journal_mode);

  void put(const std::string& key, const std::string& value);
  [[nodiscard]] std::optional<std::string> get(const std::string& key);
  [[nodiscard]] std::vector<std::string> keys();
  void clear();

  void begin();
  void commit();
  void roll_back();

  [[nodiscard]] std::string journal_mode();

 private:
  /// Returns the first column of each row.
  std::vector<std::string> execute(const std::string& sql, const std::vector<std::string>& parameters = {});

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};
