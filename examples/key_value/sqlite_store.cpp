#include <sqlite3.h>

#include <stdexcept>

#include "sql_store.hpp"

namespace {

class SqliteStore final : public SqlStore {
 public:
  explicit SqliteStore(const std::filesystem::path& file) {
    sqlite3* opened = nullptr;
    const int result = sqlite3_open(file.c_str(), &opened);
    connection_.reset(opened);
    expect(result == SQLITE_OK);
    sqlite3_busy_timeout(opened, 60'000);
    // The two servers do not wait for the disk either, so the measurements are comparable.
    query("PRAGMA synchronous = OFF", {});
    query("CREATE TABLE IF NOT EXISTS pairs (key BLOB PRIMARY KEY, value BLOB)", {});
  }

  std::string increment(const std::string& key) override {
    return query("UPDATE pairs SET value = CAST(CAST(value AS BIGINT) + 1 AS BLOB) WHERE key = $1 RETURNING value",
                 {key})
        .value_or("");
  }

  std::string version() override { return "SQLite " + query("SELECT sqlite_version()", {}).value_or(""); }

 private:
  void expect(bool success) const {
    if (!success) throw std::runtime_error(sqlite3_errmsg(connection_.get()));
  }

  std::optional<std::string> query(const char* sql, const std::vector<std::string>& parameters) override {
    sqlite3_stmt* prepared = nullptr;
    expect(sqlite3_prepare_v2(connection_.get(), sql, -1, &prepared, nullptr) == SQLITE_OK);
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, &sqlite3_finalize);
    int position = 0;
    for (const std::string& bytes : parameters)
      expect(sqlite3_bind_blob64(prepared, ++position, bytes.data(), bytes.size(), nullptr) == SQLITE_OK);
    std::optional<std::string> first;
    int result = sqlite3_step(prepared);
    if (result == SQLITE_ROW) {
      const auto* bytes = static_cast<const char*>(sqlite3_column_blob(prepared, 0));
      first.emplace(bytes, bytes + sqlite3_column_bytes(prepared, 0));
    }
    while (result == SQLITE_ROW) result = sqlite3_step(prepared);
    expect(result == SQLITE_DONE);
    return first;
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, &sqlite3_close};
};

}  // namespace

std::unique_ptr<KeyValueStore> open_sqlite(const std::filesystem::path& file) {
  return std::make_unique<SqliteStore>(file);
}
