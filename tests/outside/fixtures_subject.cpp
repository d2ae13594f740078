// The program of fixtures_test.py.
#include <argosy/bind.hpp>
#include <argosy/child_process.hpp>
#include <argosy/environment.hpp>
#include <argosy/free_port.hpp>
#include <argosy/matchers.hpp>
#include <argosy/temporary_directory.hpp>

#include "journal.hpp"

using namespace std::chrono_literals;
using argosy::Command;
using argosy::this_test;
using argosy::matchers::contains;

namespace {

Command shell(const std::string& script) { return Command("sh", {"-c", script}); }

// It notes its id, and so does a grandchild that has left its session and is deaf to SIGTERM.
Command server() {
  return shell(R"(echo "$$ server" >>"$JOURNAL"
                  setsid sh -c 'trap "" TERM; echo "$$ grandchild" >>"$JOURNAL"; echo ready; exec sleep 1000' &
                  trap 'test -e "$PWD/data" && echo "$$ stopped in its directory" >>"$JOURNAL"; exit' TERM
                  touch data; wait)")
      .ready_when_logged("ready")
      .stop_with(SIGTERM, 2s);
}

struct Serves {
  TEST_CLASS(Serves);
  BEFORE_ALL(argosy::ArgumentContext& context) {
    if (times_noted("server") > times_noted("stopped in its directory")) note("overlap");
    const std::filesystem::path home = argosy::temporary_directory(context);
    // The thread that starts it ends at once.
    std::thread(argosy::bind([&] {
      context.map().put(
          "server",
          &argosy::start_process(context, server().directory(home).ready_when([&] { return exists(home / "data"); })));
    })).join();
  }
  TEST(first)(argosy::ArgumentContext& context) {
    CHECK(context.map().get<argosy::ChildProcess*>("server")->exit_code() == std::nullopt);
    const std::string way = variable("WAY");
    CHECK(way != "check");
    if (way == "abort") std::abort();
    if (way == "_exit") _exit(0);
    if (way != "wait") return;
    note("waiting");
    while (!context.should_stop()) std::this_thread::sleep_for(1ms);
  }
  TEST(second)() {}
};

struct Starts {
  TEST_CLASS(Starts, .parallel_arguments(5));
  ARGUMENT_SUPPLIER() {
    return {argosy::named("fine", shell("exec sleep 1000")), argosy::named("missing", Command("no-such-server")),
            argosy::named("ends", shell("seq 100; echo bad config >&2; exit 3").ready_when_logged("ready")),
            argosy::named("never", shell("exec sleep 1000").ready_when_logged("ready").patience(50ms)),
            argosy::named("lost", shell("true").directory("/no/such/folder"))};
  }
  BEFORE_ALL(const Command& command, argosy::ArgumentContext& context) { argosy::start_process(context, command); }
  TEST(t)() {}
};

struct Ports {
  TEST_CLASS(Ports, .parallel_arguments(4));
  ARGUMENT_SUPPLIER() { return {1, 2, 3, 4}; }
  TEST(t)(argosy::TestContext& context) {
    for (int count = 0; count < 100; ++count) note("port " + std::to_string(argosy::free_port(context)));
    meet("all have theirs", 4);
  }
};

struct Variables {
  TEST_CLASS(Variables, .tag("passes"));
  PREPARE(argosy::ClassContext& context) { argosy::set_environment(context, "WORD", "of the class"); }
  TEST(changes)(argosy::TestContext& context) {
    argosy::set_environment(context, "WORD", "of the test");
    argosy::set_environment(context.parent(), "WORD", "of the argument");
    argosy::unset_environment(context, "KEPT");
    argosy::set_environment(context, "NEW", "");
    CHECK(argosy::run_process(context, shell(R"(echo "$WORD ${KEPT-unset} $OWN")").environment("OWN", "a b")) ==
          "of the argument unset a b\n");
    CHECK_THROWS_WITH(contains("cannot be a variable's name"), argosy::set_environment(context, "A=B", ""));
  }
  TEST(are_undone)() {
    CHECK(variable("WORD") == "of the argument");
    CHECK(variable("KEPT") == "kept");
    CHECK(std::getenv("NEW") == nullptr);
  }
  CONCLUDE() { CHECK(variable("WORD") == "of the class"); }
};

}  // namespace

TEST_CASE("a port takes a server", .tag("passes")) {
  const std::uint16_t port = argosy::free_port(this_test());
  const std::string script =
      "import socket, sys, time; s = socket.create_server(('127.0.0.1', int(sys.argv[1]))); time.sleep(1000)";
  argosy::ChildProcess& process = argosy::start_process(
      this_test(), Command("python3", {"-c", script, std::to_string(port)}).ready_when_listening(port));
  CHECK_THROWS_WITH(contains("already"), argosy::start_process(this_test(), shell("true").ready_when_listening(port)));
  process.stop();
  CHECK(process.exit_code() == 128 + SIGTERM);
}

TEST_CASE("a stop escalates", .tag("passes")) {
  argosy::ChildProcess& process = argosy::start_process(
      this_test(), shell("trap '' INT; echo deaf; exec sleep 1000").ready_when_logged("deaf").stop_with(SIGINT, 10ms));
  process.stop();
  CHECK(process.exit_code() == 128 + SIGKILL);
  CHECK(process.log() == "deaf\n");
  // Each level is asked, or this would take for ever.
  argosy::start_process(this_test(), shell("sh -c 'sleep 1000 & echo on; wait'; true")
                                         .ready_when_logged("on")
                                         .stop_with(SIGTERM, std::chrono::milliseconds::max()))
      .stop();
}

TEST_CASE("a program that fails or hangs is an error", .tag("passes")) {
  CHECK_THROWS_WITH(contains("exited with code 2\n  the end of the log of sh:\n    why"),
                    argosy::run_process(this_test(), shell("echo why; exit 2")));
  CHECK(argosy::run_process(this_test(), shell("echo a; echo b >/dev/stderr; echo c")
                                             .user_if_root("nobody")
                                             .patience(std::chrono::milliseconds::max())) == "a\nb\nc\n");
  CHECK_THROWS_WITH(contains("had not ended"),
                    argosy::run_process(this_test(), shell("exec sleep 1000").patience(10ms)));
}

TEST_CASE("root is given up, and a directory goes whatever is in it", .tag("passes")) {
  const std::filesystem::path outside = argosy::temporary_directory(this_test().parent());
  std::ofstream(outside / "precious") << "kept";
  this_test().defer([=] { CHECK(exists(outside / "precious")); });
  const std::string script = "id -u; mkdir -p a/b; ln -s " + outside.string() + " a/link; chmod 0 a/b a";
  CHECK(argosy::run_process(this_test(),
                            shell(script).directory(argosy::temporary_directory(this_test())).user_if_root("nobody")) !=
        "0\n");
}

TEST_CASE("a program that a test starts gets none of Bazel's variables") {
  CHECK(argosy::run_process(this_test(), shell("echo $XML_OUTPUT_FILE$TEST_SHARD_INDEX$TEST_PREMATURE_EXIT_FILE")) ==
        "\n");
  CHECK(getpgid(argosy::start_process(this_test(), shell("exec sleep 1000")).pid()) == getpgrp());
  note(argosy::temporary_directory(this_test()).parent_path());
  if (!variable("WAY").empty()) _exit(0);
}
