// Runs the tests of contract.hpp against three real engines concurrently. Each server gets its own directory and port.
#include <argosy/child_process.hpp>
#include <argosy/free_port.hpp>
#include <argosy/temporary_directory.hpp>

#include <fstream>
#include <random>

#include "contract.hpp"

using namespace std::chrono_literals;

namespace {

// The servers need passwords, because other users of the machine can connect to a loopback port too.
std::string new_password() {
  std::random_device random;
  return std::to_string(random()) + std::to_string(random());
}

Connect start_sqlite(argosy::Context& context) {
  return [file = argosy::temporary_directory(context) / "pairs.db"] { return open_sqlite(file); };
}

Connect start_postgres(argosy::Context& context) {
  const std::filesystem::path programs = context.config().get("postgres.programs", POSTGRES_PROGRAMS);
  const std::filesystem::path home = argosy::temporary_directory(context);
  const std::uint16_t port = argosy::free_port(context);
  const std::string password = new_password();
  std::ofstream(home / "password") << password;

  argosy::run_process(context,
                      argosy::Command(programs / "initdb", {"--pgdata=data", "--username=tests", "--auth=scram-sha-256",
                                                            "--pwfile=password", "--no-locale", "--no-sync"})
                          .directory(home)
                          .user_if_root("nobody"));
  const Connect connect = [=] { return connect_to_postgres(port, password); };
  argosy::start_process(context, argosy::Command(programs / "postgres", {"-D", "data", "-h", "127.0.0.1", "-p",
                                                                         std::to_string(port), "-k", "", "-F"})
                                     .directory(home)
                                     .user_if_root("nobody")
                                     .ready_when([&] { return connect() != nullptr; })
                                     .stop_with(SIGINT));
  return connect;
}

Connect start_redis(argosy::Context& context) {
  const std::filesystem::path home = argosy::temporary_directory(context);
  const std::uint16_t port = argosy::free_port(context);
  const std::string password = new_password();
  std::ofstream(home / "redis.conf") << "bind 127.0.0.1\nport " << port << "\nrequirepass " << password
                                     << "\nsave \"\"\n";

  argosy::start_process(context,
                        argosy::Command(context.config().get("redis.program", "redis-server"), {"./redis.conf"})
                            .directory(home)
                            .ready_when_listening(port));
  return [=] { return connect_to_redis(port, password); };
}

struct Engine {
  Connect (*start)(argosy::Context&);
};

}  // namespace

struct Engines : KeyValueContract {
  TEST_CLASS(Engines, .parallel_arguments(3).reference("postgres").timeout(2min));

  // Redis only queues the commands of a transaction, so a client cannot read there what it has just written.
  ARGUMENT_SUPPLIER() {
    return {argosy::named("postgres", Engine{start_postgres}).tag("transactions"),
            argosy::named("redis", Engine{start_redis}),
            argosy::named("sqlite", Engine{start_sqlite}).tag("transactions")};
  }

  BEFORE_ALL(const Engine& engine, argosy::ArgumentContext& context) {
    auto& connect = context.map().emplace<Connect>();
    context.record("start", milliseconds_for([&] { connect = engine.start(context); }), "ms");
    context.attach("version.txt", connect()->version());
  }
};

// These tests use the servers that Engines has started, and its BEFORE_EACH gives each of them an empty store.
struct Transactions {
  NESTED_CLASS(Transactions, Engines, .needs("transactions"));

  using Store = KeyValueContract::Store;

  static TransactionalStore& with_transactions(const Store& store) { return dynamic_cast<TransactionalStore&>(*store); }

  BEFORE_EACH(const Store& store) {
    with_transactions(store).begin();
    store->put("colour", "green");
  }

  TEST(commits)(const Store& store, const Connect& connect) {
    const Store other_client = connect();
    CHECK(other_client->get("colour") == std::nullopt);
    with_transactions(store).commit();
    CHECK(other_client->get("colour") == "green");
  }

  TEST(rolls_back)(const Store& store) {
    CHECK(store->get("colour") == "green");
    with_transactions(store).roll_back();
    CHECK(store->get("colour") == std::nullopt);
  }
};
