#include "workers/encoding.hpp"

#include <argosy/error.hpp>

#include "support/catch.hpp"

using namespace argosy;
using namespace argosy::detail;
using namespace std::chrono_literals;

namespace {

template <class Message>
std::string bytes_of(const Message& message) {
  std::string bytes;
  append_message(bytes, message);
  return bytes;
}

template <class Kind>
Kind as_received_by_worker(const Kind& sent) {
  std::string bytes = bytes_of(ToWorker(sent));
  Kind received;
  take_messages_to_worker(bytes, [&](ToWorker& message) { received = std::get<Kind>(message); });
  return received;
}

}  // namespace

TEST_CASE("a worker gets the run's options and the user's settings") {
  WorkerSetup sent;
  sent.number = 3;
  sent.flags.jobs = 7;
  sent.flags.timeout = 5s;
  sent.flags.seed = 99;
  sent.config.values["server.url"] = std::string("a\0b", 3);
  sent.is_for_a_death_test = true;
  const WorkerSetup received = as_received_by_worker(sent);
  CHECK(received.number == 3);
  CHECK(received.flags.jobs == 7);
  CHECK(received.flags.timeout == 5s);
  CHECK(received.flags.seed == 99);
  CHECK(received.config.values == sent.config.values);
  CHECK(received.is_for_a_death_test);
}

TEST_CASE("a worker does not get the options that only its parent acts on") {
  RunFlags flags;
  flags.forks = 2;
  flags.shard = Shard{1, 2};
  flags.retries = 4;
  flags = flags_for_worker(flags);
  CHECK_FALSE(flags.forks);
  CHECK_FALSE(flags.shard);
  CHECK(flags.retries == 4);
}

TEST_CASE("a batch carries the attempts that an earlier worker has made") {
  Outcome earlier = failed_outcome({Failure::Kind::crash, {"a.cpp", 4}, "crashed", Step::after_each, 2, true});
  earlier.attempts = 2;
  earlier.output.err = "last words";
  const ArgumentBatch batch =
      as_received_by_worker(ArgumentBatch{{{"wal", 5, {true, false, true}, {2}, {{0, earlier}}}}, true, false});
  const AssignedArgument& argument = batch.arguments.at(0);
  CHECK(argument.name == "wal");
  CHECK(argument.tests == TestMask{true, false, true});
  const Outcome& received = argument.earlier_attempts.at(0);
  CHECK(received.attempts == 2);
  CHECK(received.output.err == "last words");
  CHECK(place_text(received.failures.at(0).where) == "a.cpp:4");
  CHECK(received.failures.at(0).unforgivable);
  CHECK(batch.is_serial);
  CHECK_FALSE(batch.is_last);
}

TEST_CASE("messages to the parent arrive whole and in order, however the bytes are split") {
  const Outcome outcome = failed_outcome({Failure::Kind::check, {}, "1 == 2"});
  const Subject test{"A", "x", "1"};
  const std::vector<ToParent> messages{Ready{},
                                       Printed{7, platform::Stream::error, "text", true},
                                       ProcessNote(FailureRecorded{{7, test, true}, outcome.failures[0], true}),
                                       ProcessNote(TeardownNoted{{"A/(conclude)", Step::conclude}, true}),
                                       EventKinds(test_event(test, outcome)),
                                       Supplied{{"1", ""}, true},
                                       ClassSkipped{{"no server", "A/(prepare)"}},
                                       Leaving{false}};
  std::string sent;
  for (const ToParent& message : messages) append_message(sent, message);
  const std::size_t piece = GENERATE(1U, 7U, 100'000U);
  std::string waiting;
  std::string sent_again;
  std::size_t count = 0;
  for (std::size_t at = 0; at < sent.size(); at += piece) {
    waiting += sent.substr(at, piece);
    take_messages_to_parent(waiting, [&](ToParent& message) {
      CHECK(message.index() == messages.at(count++).index());
      append_message(sent_again, message);
    });
  }
  CHECK(count == messages.size());
  CHECK(sent_again == sent);
  CHECK(waiting.empty());
}

TEST_CASE("bytes that a test has written into the channel are an error, and not a long wait") {
  std::string stray = "some text that is no message";
  CHECK_THROWS_AS(take_messages_to_parent(stray, [](ToParent& /*message*/) {}), Error);
  std::string unknown_kind = bytes_of(ToParent(Ready{}));
  unknown_kind.back() = 'x';
  CHECK_THROWS_AS(take_messages_to_parent(unknown_kind, [](ToParent& /*message*/) {}), Error);
}

TEST_CASE("the digest of the arguments' names ignores their order") {
  const auto digest = [](const std::vector<std::string>& names) {
    std::vector<SuppliedArgument> arguments;
    arguments.reserve(names.size());
    for (const std::string& name : names) arguments.push_back({name, {}});
    return digest_of_names(arguments);
  };
  CHECK(digest({"a", "b"}) == digest({"b", "a"}));
  CHECK(digest({"a", "b"}) != digest({"a", "c"}));
  CHECK(digest({"a", "b"}) != digest({"ab"}));
}
