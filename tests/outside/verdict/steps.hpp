// Runs one step of random_subject.cpp as the script says, and writes to the journal what happens. journal.py reads it.
//
// A fault is noted before it happens and, if the step survives it, again afterwards. Another thread can end the process
// between either note and the fault, so only the second note proves that Argosy has seen the fault.
#pragma once

#include <argosy/argosy.hpp>

#include <atomic>
#include <csignal>
#include <filesystem>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "../support/journal.hpp"
#include "script.hpp"

namespace scripted {

struct Step {
  std::string name;
  std::string scope;
  /// Null in a shared fixture's destructor and in the reporter.
  argosy::Context* context = nullptr;
  std::size_t attempt = 1;
  /// For a shared fixture's make and destructor: the number of the step that had the fixture made.
  int maker = 0;
  /// Unique within the process.
  int number = 0;
  /// How this step's values for CHECK_AGREES differ from the usual ones, if they do.
  std::string deviation{};
};

/// One line of the script: `STEP SCOPE index what thread when value`.
struct Action {
  std::string index;
  std::string what;
  std::string thread;
  std::string when;
  std::string value;
};

inline void run_step(Step step);

template <class... Parts>
void note_words(const Parts&... parts) {
  std::ostringstream line;
  ((line << parts << ' '), ...);
  note(line.str());
}

inline int next_number() {
  static std::atomic<int> last;
  return ++last;
}

inline int thread_number() {
  static thread_local const int number = next_number();
  return number;
}

/// The runner is the process that the driver started. It writes the journal's first line.
inline pid_t runner_pid() {
  pid_t pid = 0;
  std::ifstream(variable("JOURNAL")) >> pid;
  return pid;
}

/// Returns true once for each name, over all processes of the run.
inline bool is_first_visit(const std::string& name) { return std::filesystem::create_directory("visited-" + name); }

/// Returns true once in each process. If two threads crashed concurrently, the journal could not say which was first.
inline bool may_crash() {
  static std::atomic<bool> crashed;
  return !crashed.exchange(true);
}

inline bool is_crash(const std::string& what) {
  return what == "abort" || what == "segv" || what == "alarm" || what == "cpu_limit" || what == "file_limit" ||
         what == "exit" || what == "_exit" || what == "die";
}

[[noreturn]] inline void crash(const std::string& what) {
  if (what == "segv") write_to_nowhere();
  if (what == "alarm") raise(SIGALRM);
  if (what == "cpu_limit") raise(SIGXCPU);
  if (what == "file_limit") raise(SIGXFSZ);
  if (what == "exit") std::exit(0);
  if (what == "_exit") _exit(0);
  std::abort();
}

inline void wait_until_told_to_stop(const Step& step) {
  while (!step.context->should_stop()) std::this_thread::sleep_for(std::chrono::milliseconds(2));
}

inline void pass_the_time_limit(const Step& step) {
  // A destructor has no context to ask.
  if (step.context == nullptr) return std::this_thread::sleep_for(time_limit() * 3 / 2);
  if (step.context->should_stop()) note("already_told_to_stop");
  wait_until_told_to_stop(step);
}

/// Makes a fault happen on this thread. Its token is in the failure's message, so that the oracle can find it.
inline void cause(const std::string& what, const std::string& token, const Step& host) {
  if (what == "check") CHECK(token == "no fault");
  if (what == "throw") throw std::runtime_error(token);
  if (what == "missing_key") static_cast<void>(host.context->map().get<int>(token));
  if (what == "skip") SKIP(token);
  if (what == "overrun" || what == "stuck") pass_the_time_limit(host);
  if (what == "interrupt") wait_until_told_to_stop(host);
  if (is_crash(what)) crash(what);
}

using Cause = std::function<void(const std::string& what, const std::string& token, const Step& host)>;

/// A fault that `origin` asked for happens while `host` is running. The two differ only for a late thread.
inline void inject(const Action& action, const Cause& function, int origin, const Step& host) {
  // Nothing can report an _exit of the runner.
  const std::string what = action.what == "_exit" && getpid() == runner_pid() ? "abort" : action.what;
  if (is_crash(what) && !may_crash()) return;
  if (what == "interrupt" && !is_first_visit("interrupt")) return;
  const std::string token = "fault_" + std::to_string(getpid()) + "_" + std::to_string(next_number()) + "_";
  note_words("fault", token, what, action.thread, origin, host.number);
  if (what == "interrupt") kill(runner_pid(), std::stoi(action.value));
  if (action.thread == "own") {
    function(what, token, host);
  } else {
    std::thread([&] { function(what, token, host); }).join();
  }
  note_words("done", token);
  if (what == "stuck") hang();
}

/// Functions that were bound in one step, and are called during a later step of another scope. That later step has to
/// run on the same thread as the first, which proves that no step of the bound scope is running.
class LateCalls {
 public:
  static LateCalls& of_this_process() {
    static auto* const calls = new LateCalls;
    return *calls;
  }

  void add(const Action& action, const Step& origin) {
    const std::lock_guard lock(mutex_);
    calls_.push_back({action, origin, argosy::bind(cause), thread_number(), std::stoi(action.value)});
  }

  void call_during(const Step& host) {
    for (const Call& call : take_due(host)) inject(call.action, call.function, call.origin.number, host);
  }

 private:
  struct Call {
    Action action;
    Step origin;
    Cause function;
    int thread;
    int steps_to_wait;
  };

  std::vector<Call> take_due(const Step& host) {
    const std::lock_guard lock(mutex_);
    std::vector<Call> due;
    for (Call& call : std::exchange(calls_, {})) {
      const bool is_same_scope = call.origin.scope == host.scope && call.origin.attempt == host.attempt;
      const bool is_due = call.thread == thread_number() && !is_same_scope && call.steps_to_wait-- == 0;
      (is_due ? due : calls_).push_back(std::move(call));
    }
    return due;
  }

  std::mutex mutex_;
  std::vector<Call> calls_;
};

class Fixture {
 public:
  Fixture(std::string key, const Step& maker) : key_(std::move(key)), maker_(maker.number) {
    run_step({"make", key_, maker.context, 1, maker_});
  }
  Fixture(const Fixture&) = delete;
  Fixture& operator=(const Fixture&) = delete;
  ~Fixture() { run_step({"destructor", key_, nullptr, 1, maker_}); }

 private:
  std::string key_;
  int maker_;
};

inline bool is_due(const Action& action, const Step& step) {
  if (action.when == "first") return is_first_visit(action.index);
  if (action.when == "again") return !is_first_visit(action.index);
  if (action.when == "child") return getppid() == runner_pid();
  if (action.when == "grandchild") return getppid() != runner_pid() && getpid() != runner_pid();
  return action.when == "always" || action.when == "attempt" + std::to_string(step.attempt);
}

inline void give_values(const std::string& name, const Step& step) {
  Words values{step.deviation == "other_value" ? "other" : "usual"};
  if (step.deviation == "no_value") values.clear();
  if (step.deviation == "extra_value") values.emplace_back("usual");
  for (const std::string& value : values) {
    CHECK_AGREES(name, value);
    note_words("gives", step.number, name, value);
  }
}

inline void note_members(const Step& step) {
  for (const Words& words : script_lines("setting", "pool")) {
    try {
      note_words("sees", step.number, words.at(0), step.context->resource(words.at(0)));
    } catch (const argosy::Error&) {
      note_words("sees", step.number, words.at(0));
    }
  }
}

inline void perform(const Action& action, Step& step) {
  if (action.what == "linger") {
    // Nothing depends on this pause. It only makes steps overlap more often.
    std::this_thread::sleep_for(std::chrono::milliseconds(std::stoi(action.value)));
  } else if (action.what == "lease") {
    note_words("asks", step.number, action.value);
    step.context->shared<Fixture>(action.value, [&] { return Fixture(action.value, step); });
    note_words("leased", step.number, action.value);
  } else if (action.what == "dirty") {
    step.context->dirty<Fixture>(action.value);
  } else if (action.what == "defer") {
    step.context->defer([step] { run_step({"deferred", step.scope, step.context, step.attempt}); });
    note_words("defers", step.number);
  } else if (action.what == "agree") {
    give_values(action.value, step);
  } else if (action.what.ends_with("_value")) {
    step.deviation = action.what;
  } else if (action.thread == "late") {
    LateCalls::of_this_process().add(action, step);
  } else {
    inject(action, action.thread == "bound" ? Cause(argosy::bind(cause)) : Cause(cause), step.number, step);
  }
}

inline void run_step(Step step) {
  struct End {
    int number;
    ~End() { note_words("end", number); }
  };

  step.number = next_number();
  note_words("begin", step.number, thread_number(), step.name, step.scope, step.attempt, step.maker);
  const End end{step.number};
  if (step.context != nullptr && step.name != "make" && step.name != "lock_provider") {
    note_members(step);
    LateCalls::of_this_process().call_during(step);
  }
  for (const Words& words : script_lines(step.name, step.scope)) {
    const Action action{words.at(0), words.at(1), words.at(2), words.at(3), words.at(4)};
    if (is_due(action, step)) perform(action, step);
  }
}

}  // namespace scripted
