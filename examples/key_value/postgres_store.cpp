#include <libpq-fe.h>

#include <stdexcept>

#include "sql_store.hpp"

namespace {

class PostgresStore final : public SqlStore {
 public:
  PostgresStore(std::uint16_t port, const std::string& password)
      : connection_(PQconnectdb(("host=127.0.0.1 user=tests dbname=postgres sslmode=disable gssencmode=disable "
                                 "options=--client_min_messages=warning port=" +
                                 std::to_string(port) + " password=" + password)
                                    .c_str()),
                    &PQfinish) {
    if (PQstatus(connection_.get()) != CONNECTION_OK) throw std::runtime_error(PQerrorMessage(connection_.get()));
    query("CREATE TABLE IF NOT EXISTS pairs (key BYTEA PRIMARY KEY, value BYTEA)", {});
  }

  std::string increment(const std::string& key) override {
    return query(
               "UPDATE pairs SET value = (encode(value, 'escape')::BIGINT + 1)::TEXT::BYTEA WHERE key = $1 RETURNING "
               "value",
               {key})
        .value_or("");
  }

  std::string version() override { return query("SELECT version()", {}).value_or(""); }

 private:
  std::optional<std::string> query(const char* sql, const std::vector<std::string>& parameters) override {
    constexpr int binary = 1;
    std::vector<const char*> values;
    std::vector<int> sizes;
    for (const std::string& bytes : parameters) {
      values.push_back(bytes.data());
      sizes.push_back(static_cast<int>(bytes.size()));
    }
    const std::vector<int> formats(values.size(), binary);
    const std::unique_ptr<PGresult, void (*)(PGresult*)> result(
        PQexecParams(connection_.get(), sql, static_cast<int>(values.size()), nullptr, values.data(), sizes.data(),
                     formats.data(), binary),
        &PQclear);
    const ExecStatusType status = PQresultStatus(result.get());
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK)
      throw std::runtime_error(PQerrorMessage(connection_.get()));
    if (PQntuples(result.get()) == 0) return std::nullopt;
    return std::string(PQgetvalue(result.get(), 0, 0), static_cast<std::size_t>(PQgetlength(result.get(), 0, 0)));
  }

  std::unique_ptr<PGconn, void (*)(PGconn*)> connection_;
};

}  // namespace

std::unique_ptr<KeyValueStore> connect_to_postgres(std::uint16_t port, const std::string& password) {
  return std::make_unique<PostgresStore>(port, password);
}
