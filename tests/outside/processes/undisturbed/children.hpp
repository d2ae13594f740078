// Tests that have child processes, which must not notice the child processes of Argosy.
#pragma once

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <atomic>
#include <iostream>

#include "helpers.hpp"

inline bool is_under_thread_sanitizer() { return dlsym(RTLD_DEFAULT, "__tsan_init") != nullptr; }

inline int open_lock_file() {
  return open(("lock" + std::to_string(getpid())).c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600);
}

inline bool can_be_locked() {
  const int file = open_lock_file();
  const bool is_locked = flock(file, LOCK_EX | LOCK_NB) == 0;
  close(file);
  return is_locked;
}

struct Children {
  TEST_CLASS(Children, .tag("passes").isolated());
  BEFORE_ALL(argosy::ArgumentContext& context) { start_helpers(context); }

  TEST(are_only_its_own)() {
    start_helpers(argosy::this_test());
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
    argosy::run_process(argosy::this_test(),
                        argosy::Command("true").directory(argosy::temporary_directory(argosy::this_test())));
    sigpending(&signals);
    pthread_sigmask(SIG_UNBLOCK, &wanted, nullptr);
    CHECK(sigismember(&signals, SIGCHLD) == 0);
  }

  TEST(leave_sigchld_ignored)() {
    signal(SIGCHLD, SIG_IGN);
    CHECK(argosy::run_process(
              argosy::this_test(),
              argosy::Command("echo", {"a"}).directory(argosy::temporary_directory(argosy::this_test()))) == "a\n");
    CHECK(signal(SIGCHLD, SIG_DFL) == SIG_IGN);
  }

  TEST(inherit_the_settings_of_their_thread)() {
    cpu_set_t before;
    sched_getaffinity(0, sizeof before, &before);
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
    sched_setaffinity(0, sizeof one, &one);
    CHECK(argosy::run_process(argosy::this_test(), argosy::Command("nproc")) == "1\n");
    sched_setaffinity(0, sizeof before, &before);
  }

  TEST(keep_no_mapped_file_locked)() {
    const int file = open_lock_file();
    REQUIRE(flock(file, LOCK_EX) == 0);
    void* memory = mmap(nullptr, 1, PROT_READ, MAP_SHARED, file, 0);
    REQUIRE(memory != MAP_FAILED);
    start_helpers(argosy::this_test());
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
    for (int count = 0; count < 20; ++count) start_helpers(argosy::this_test());
  }
  TEST(beside_a_death_test, .should_die("dying"))() {
    start_helpers(argosy::this_test());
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

TEST_CASE("has more directories than one cleaner lists") {
  for (int count = 0; count < 1024; ++count) (void)argosy::temporary_directory(argosy::this_test());
  note(argosy::temporary_directory(argosy::this_test()).string());
  await_note("go on");
}
