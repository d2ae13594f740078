// Tests that handle, block and send signals, and tests that a signal ends.
#pragma once

#include <argosy/reporter.hpp>

#include <pthread.h>
#include <sys/time.h>

#include <atomic>

#include "helpers.hpp"

inline std::atomic<int> handler_calls = 0;
inline struct sigaction previous_action{};

inline void count_call(int /*number*/) { ++handler_calls; }

inline void forward_signal(int number, siginfo_t* info, void* context) {
  previous_action.sa_sigaction(number, info, context);
}

inline void install_forwarding_handler(int number) {
  struct sigaction action{};
  action.sa_sigaction = &forward_signal;
  action.sa_flags = SA_SIGINFO;
  sigaction(number, &action, &previous_action);
}

inline void start_timer(suseconds_t first, suseconds_t interval) {
  const itimerval timer{{0, interval}, {0, first}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

struct Signals {
  TEST_CLASS(Signals, .tag("passes").parallel_tests(3));
  ARGUMENT_SUPPLIER() { return {SIGUSR2, SIGALRM, SIGXCPU, SIGXFSZ, SIGHUP, SIGTERM}; }

  // These three overlap, so that the pool has threads which are idle afterwards.
  TEST(first)(int number) {
    meet(std::to_string(number), 3);
  }
  TEST(second)(int number) { meet(std::to_string(number), 3); }
  TEST(third)(int number) { meet(std::to_string(number), 3); }

  TEST(waits_for_it, .isolated())(int number) {
    const sigset_t wanted = set_of(number);
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &wanted, &before);
    // The thread may have been idle, and must accept signals again.
    CHECK(sigismember(&before, number) == 0);
    kill(getpid(), number);
    int received = 0;
    sigwait(&wanted, &received);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    CHECK(received == number);
  }

  TEST(handles_it, .isolated())(int number) {
    struct sigaction action{};
    action.sa_handler = &count_call;
    handler_calls = 0;
    sigaction(number, &action, &previous_action);
    // A signal for the process arrives before kill() returns if no other thread accepts it.
    kill(getpid(), number);
    CHECK(handler_calls == 1);
    sigaction(number, &previous_action, nullptr);
  }
};

struct Dies {
  TEST_CLASS(Dies, .tag("passes").isolated());
  TEST(of_an_alarm, .should_die(""))() {
    start_timer(1000, 0);
    hang();
  }
  TEST(of_sighup, .should_die(""))() { raise(SIGHUP); }
  TEST(of_sighup_with_the_handler_put_back, .should_die(""))() {
    signal(SIGHUP, signal(SIGHUP, &count_call));
    raise(SIGHUP);
  }
  TEST(of_a_forwarded_alarm, .should_die(""))() {
    install_forwarding_handler(SIGALRM);
    raise(SIGALRM);
  }
  TEST(of_a_forwarded_sigterm, .should_die(""))() {
    install_forwarding_handler(SIGTERM);
    raise(SIGTERM);
  }
};

// The variable FAULT says how the first attempt ends.
struct Ends {
  TEST_CLASS(Ends);

  TEST(first)(argosy::TestContext& context) {
    note(argosy::temporary_directory(context).string());
    if (context.attempt() > 1) return;
    const std::string fault = variable("FAULT");
    if (fault == "repeating timer") start_timer(1000, 1000);
    if (fault == "handler put back") {
      signal(SIGALRM, signal(SIGALRM, &count_call));
      start_timer(1000, 0);
    }
    if (fault == "forwarded") {
      install_forwarding_handler(SIGALRM);
      start_timer(1000, 0);
    }
    if (fault == "forwarded interrupt") {
      install_forwarding_handler(SIGTERM);
      raise(SIGTERM);
    }
    if (fault == "POSIX timer") {
      timer_t timer{};
      const itimerspec soon{{}, {0, 1000}};
      timer_create(CLOCK_MONOTONIC, nullptr, &timer);
      timer_settime(timer, 0, &soon, nullptr);
    }
    // The kernel takes a limit of 0 as already exceeded.
    if (fault == "processor time") set_soft_limit(RLIMIT_CPU, 0);
    if (fault == "file size") {
      std::ofstream file("large");
      const rlim_t before = set_soft_limit(RLIMIT_FSIZE, 10);
      const std::string second_directory = argosy::temporary_directory(context).string();
      set_soft_limit(RLIMIT_FSIZE, before);
      note(second_directory);
      set_soft_limit(RLIMIT_FSIZE, 10);
      file << "more than ten bytes" << std::flush;
    }
    if (fault == "redirected") written_to(1, &std::abort);
    if (fault == "none") note("waiting");
    while (!context.should_stop()) std::this_thread::yield();
  }
  TEST(second)() {}
  AFTER_ALL() {
    if (variable("FAULT") == "none") meet("may tear down", 2);
    note("torn down");
  }
};

// The first two tests overlap, so that the pool has a thread which is idle afterwards.
struct Blocks {
  TEST_CLASS(Blocks, .parallel_tests(2));

  TEST(first)() { meet("overlapping", 2); }
  TEST(second)() { meet("overlapping", 2); }
  TEST(all_signals, .isolated())() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    note("waiting");
    while (!argosy::this_test().should_stop()) usleep(1000);
    if (!variable("HANGS").empty()) {
      note("hanging");
      hang();
    }
  }
  AFTER_ALL() { note("torn down"); }
};

// A reporter is called while its thread holds a lock that the reports of a crash need.
struct AlarmingReporter : argosy::Reporter {
  explicit AlarmingReporter(argosy::Sink& /*sink*/) {}

  void on_event(const argosy::Event& event) override {
    const bool is_late = !variable("LATE").empty();
    if (is_late ? event.as<argosy::RunFinished>() != nullptr : event.as<argosy::TestFinished>() != nullptr)
      kill(getpid(), SIGALRM);
  }
};
REGISTER_REPORTER("alarming", AlarmingReporter);

TEST_CASE("collects its own interrupt late", .isolated()) {
  const sigset_t wanted = set_of(SIGTERM);
  pthread_sigmask(SIG_BLOCK, &wanted, nullptr);
  kill(getpid(), SIGTERM);
  usleep(1'500'000);
  siginfo_t info{};
  CHECK(sigwaitinfo(&wanted, &info) == SIGTERM);
  CHECK(info.si_pid == getpid());
  pthread_sigmask(SIG_UNBLOCK, &wanted, nullptr);
}

TEST_CASE("waits for a note") {
  note("waiting");
  await_note("go on");
}

TEST_CASE("finds the signal blocked that main has blocked") {
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  CHECK(sigismember(&blocked, SIGHUP) == 1);
  CHECK(sigismember(&blocked, SIGTERM) == 0);
}
