// The program that undisturbed_test.py runs. The tests with the tag "passes" are ordinary POSIX code, which must work
// inside a test as it does in a program of its own.
#include <argosy/child_process.hpp>
#include <argosy/reporter.hpp>
#include <argosy/temporary_directory.hpp>

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <iostream>

#include "../support/journal.hpp"

using argosy::Command;
using argosy::this_test;

namespace {

bool is_under_thread_sanitizer() { return dlsym(RTLD_DEFAULT, "__tsan_init") != nullptr; }

std::atomic<int> handler_calls = 0;
struct sigaction previous_action{};

void count_call(int /*number*/) { ++handler_calls; }

void forward_signal(int number, siginfo_t* info, void* context) { previous_action.sa_sigaction(number, info, context); }

void install_forwarding_handler(int number) {
  struct sigaction action{};
  action.sa_sigaction = &forward_signal;
  action.sa_flags = SA_SIGINFO;
  sigaction(number, &action, &previous_action);
}

sigset_t set_of(int number) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, number);
  return set;
}

// Returns what it was before.
rlim_t set_soft_limit(int resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  const rlim_t before = std::exchange(limit.rlim_cur, value);
  setrlimit(resource, &limit);
  return before;
}

void start_timer(suseconds_t first, suseconds_t interval) {
  const itimerval timer{{0, interval}, {0, first}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

void start_helpers(const argosy::Context& context) {
  argosy::start_process(context, Command("sleep", {"1000"}).directory(argosy::temporary_directory(context)));
}

int open_lock_file() { return open(("lock" + std::to_string(getpid())).c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600); }

bool can_be_locked() {
  const int file = open_lock_file();
  const bool is_locked = flock(file, LOCK_EX | LOCK_NB) == 0;
  close(file);
  return is_locked;
}

template <class Function>
std::string written_to(int descriptor, const Function& print) {
  std::FILE* file = std::tmpfile();
  REQUIRE(file != nullptr);
  const int saved = dup(descriptor);
  dup2(fileno(file), descriptor);
  print();
  dup2(saved, descriptor);
  close(saved);
  std::array<char, 64> text{};
  CHECK(pread(fileno(file), text.data(), text.size() - 1, 0) >= 0);
  std::fclose(file);
  return text.data();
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

struct Children {
  TEST_CLASS(Children, .tag("passes").isolated());
  BEFORE_ALL(argosy::ArgumentContext& context) { start_helpers(context); }

  TEST(are_only_its_own)() {
    start_helpers(this_test());
    const pid_t child = fork();
    if (child == 0) _exit(0);
    CHECK(wait(nullptr) == child);
    CHECK(waitpid(-1, nullptr, WNOHANG) == -1);
  }

  TEST(die_of_a_signal_that_follows_the_fork)() {
    if (is_under_thread_sanitizer())
      SKIP("ThreadSanitizer runs no signal handler in a child of a process with threads");
    for (const int number : {SIGTERM, SIGINT, SIGHUP, SIGALRM, SIGPIPE}) {
      for (int count = 0; count < 5; ++count) {
        const pid_t child = fork();
        REQUIRE(child >= 0);
        if (child == 0) _exit(static_cast<int>(sleep(20)));
        kill(child, number);
        int status = 0;
        waitpid(child, &status, 0);
        REQUIRE(WTERMSIG(status) == number);
      }
    }
  }

  // The fourth descriptor is the one through which ls reads the folder.
  TEST(inherit_only_the_streams)() {
    CHECK(std::system("test $(ls /proc/self/fd | wc -l) = 4") == 0);
  }

  TEST(raise_no_sigchld)() {
    const sigset_t wanted = set_of(SIGCHLD);
    sigset_t signals;
    pthread_sigmask(SIG_BLOCK, &wanted, nullptr);
    argosy::run_process(this_test(), Command("true").directory(argosy::temporary_directory(this_test())));
    sigpending(&signals);
    pthread_sigmask(SIG_UNBLOCK, &wanted, nullptr);
    CHECK(sigismember(&signals, SIGCHLD) == 0);
  }

  TEST(leave_sigchld_ignored)() {
    signal(SIGCHLD, SIG_IGN);
    CHECK(argosy::run_process(this_test(),
                              Command("echo", {"a"}).directory(argosy::temporary_directory(this_test()))) == "a\n");
    CHECK(signal(SIGCHLD, SIG_DFL) == SIG_IGN);
  }

  TEST(inherit_the_settings_of_their_thread)() {
    cpu_set_t before;
    sched_getaffinity(0, sizeof before, &before);
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
    sched_setaffinity(0, sizeof one, &one);
    CHECK(argosy::run_process(this_test(), Command("nproc")) == "1\n");
    sched_setaffinity(0, sizeof before, &before);
  }

  TEST(keep_no_mapped_file_locked)() {
    const int file = open_lock_file();
    REQUIRE(flock(file, LOCK_EX) == 0);
    void* memory = mmap(nullptr, 1, PROT_READ, MAP_SHARED, file, 0);
    REQUIRE(memory != MAP_FAILED);
    start_helpers(this_test());
    munmap(memory, 1);
    close(file);
    CHECK(can_be_locked());
  }
};

// One thread locks and closes a file without a pause, while Argosy starts each kind of child process.
struct Locking {
  TEST_CLASS(Locking, .tag("passes").isolated());

  BEFORE_ALL() {
    // The process of a death test runs this hook too.
    if (times_noted("locking") > 0) return;
    note("locking");
    locker = std::thread([this] {
      while (!is_done) refusals += can_be_locked() ? 0 : 1;
    });
  }
  TEST(beside_fixtures)() {
    for (int count = 0; count < 20; ++count) start_helpers(this_test());
  }
  TEST(beside_a_death_test, .should_die("dying"))() {
    start_helpers(this_test());
    std::cerr << "dying";
    _exit(1);
  }
  AFTER_ALL() {
    is_done = true;
    locker.join();
    CHECK(refusals == 0);
  }

  std::thread locker;
  std::atomic<bool> is_done = false;
  int refusals = 0;
};

struct Streams {
  TEST_CLASS(Streams, .tag("passes").isolated());

  TEST(follow_their_descriptors)() {
    std::printf("before ");
    std::cout << std::flush;
    CHECK(written_to(1, [] {
            std::cout << "one" << 1;
            std::printf("two");
            std::cout << '3' << std::flush;
            std::cerr << "still captured";
          }) == "one1two3");
    CHECK(written_to(2, [] {
            std::cerr << "cerr ";
            std::clog << "clog" << std::flush;
          }) == "cerr clog");
    std::cout << "after";
  }

  TEST(fail_with_their_descriptors)() {
    const int saved = dup(2);
    close(2);
    std::cerr << "lost";
    const bool has_failed = std::cerr.bad();
    dup2(saved, 2);
    close(saved);
    std::cerr.clear();
    std::clearerr(stderr);
    CHECK(has_failed);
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
    while (!this_test().should_stop()) usleep(1000);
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

}  // namespace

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

TEST_CASE("uses fixtures with its streams closed") {
  const std::array saved{dup(0), dup(1), dup(2)};
  for (int stream = 0; stream < 3; ++stream) close(stream);
  start_helpers(this_test());
  const int lowest_free = open("/dev/null", O_RDONLY);
  const bool are_closed = lowest_free == 0 && fcntl(1, F_GETFD) == -1 && fcntl(2, F_GETFD) == -1;
  std::cout << variable("PRINTED_PATH") << std::flush;
  for (std::size_t stream = 0; stream < saved.size(); ++stream) dup2(saved.at(stream), static_cast<int>(stream));
  CHECK(are_closed);
}

TEST_CASE("has more directories than one cleaner lists") {
  for (int count = 0; count < 1024; ++count) (void)argosy::temporary_directory(this_test());
  note(argosy::temporary_directory(this_test()).string());
  await_note("go on");
}

TEST_CASE("prints with a limit on file sizes", .tag("passes").isolated()) {
  const rlim_t before = set_soft_limit(RLIMIT_FSIZE, 1);
  for (int count = 0; count < 3; ++count) {
    std::printf("printf ");
    std::cout << "cout ";
  }
  set_soft_limit(RLIMIT_FSIZE, before);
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

int main(int argc, char** argv) {
  const sigset_t hangup = set_of(SIGHUP);
  if (!variable("MAIN_BLOCKS_SIGHUP").empty()) pthread_sigmask(SIG_BLOCK, &hangup, nullptr);
  return argosy::run(argc, argv);
}
