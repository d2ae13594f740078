#include "store.hpp"

#include <sqlite3.h>

#include <stdexcept>

Store::Store(const std::filesystem::path& file, const std::string& journal_mode)
    : connection_(nullptr, &sqlite3_close) {
  sqlite3* connection = nullptr;
  const int result = sqlite3_open(file.c_str(), &connection);
  connection_.reset(connection);
  if (result != SQLITE_OK) throw std::runtime_error("cannot open " + file.string() + ": " + sqlite3_errstr(result));
  execute("PRAGMA journal_mode = " + journal_mode);
  execute("CREATE TABLE IF NOT EXISTS entries (key BLOB PRIMARY KEY, value BLOB)");
}

void Store::put(const std::string& key, const std::string& value) {
  execute("REPLACE INTO entries VALUES (?, ?)", {key, value});
}

std::optional<std::string> Store::get(const std::string& key) {
  const std::vector<std::string> rows = execute("SELECT value FROM entries WHERE key = ?", {key});
  if (rows.empty()) return std::nullopt;
  return rows.front();
}

std::vector<std::string> Store::keys() { return execute("SELECT key FROM entries ORDER BY key"); }

void Store::clear() { execute("DELETE FROM entries"); }

void Store::begin() { execute("BEGIN"); }

void Store::commit() { execute("COMMIT"); }

void Store::roll_back() { execute("ROLLBACK"); }

std::string Store::journal_mode() { return execute("PRAGMA journal_mode").at(0); }

std::vector<std::string> Store::execute(const std::string& sql, const std::vector<std::string>& parameters) {
  const auto expect = [&](int result, int wanted) {
    if (result != wanted) throw std::runtime_error(sql + ": " + sqlite3_errmsg(connection_.get()));
  };
  sqlite3_stmt* prepared = nullptr;
  expect(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &prepared, nullptr), SQLITE_OK);
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, &sqlite3_finalize);
  int position = 0;
  for (const std::string& parameter : parameters) {
    expect(sqlite3_bind_blob64(prepared, ++position, parameter.data(), parameter.size(), nullptr), SQLITE_OK);
  }
  std::vector<std::string> rows;
  int result = sqlite3_step(prepared);
  for (; result == SQLITE_ROW; result = sqlite3_step(prepared)) {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(prepared, 0));
    rows.emplace_back(bytes, bytes + sqlite3_column_bytes(prepared, 0));
  }
  expect(result, SQLITE_DONE);
  return rows;
}
