// Judges a run by the documented rules alone. It includes nothing of Argosy's.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "schedule/random/suite.hpp"

namespace property {

class Oracle {
 public:
  /// Threads are any numbers, with 0 for the main one.
  Oracle(const Suite& suite, std::size_t cores);

  /// A scope's set-up begins, and takes a job. A `refused` one holds no locks and runs nothing.
  void open(const Path& path, std::size_t thread, bool refused = false);
  /// Its set-up has ended. Without `children_run`, none of them may start.
  void wait(const Path& path, bool children_run);
  /// Its teardown begins.
  void resume(const Path& path, std::size_t thread);
  void close(const Path& path);
  /// No further child of that scope, or with an empty path of any scope, may start.
  void cancel(const Path& path);

  /// For a moment at which the scheduler has decided all that it will.
  void expect_no_idle_job(std::size_t threads_made);
  /// A cycle needs a provider, and a moment at which no scope can go on.
  void expect_true_cycle(const Path& victim);
  void expect_end();

  bool has_closed(const Path& path) const { return scopes_.contains(path) && scopes_.at(path).phase == Phase::closed; }
  void expect(bool condition, const Path& path, const char* complaint);
  const std::vector<std::string>& complaints() const { return complaints_; }

 private:
  enum class Phase { setting_up, waiting, tearing_down, closed };

  struct Scope {
    Phase phase;
    std::size_t thread;
    std::vector<Use> own;
    /// With the declared ones of its descendants, where it has any of its own.
    std::vector<Use> held;
    bool cancelled = false;
  };

  std::vector<Use> declared(const Path& path) const;
  std::vector<Use> around_tests(std::size_t test_class) const;
  bool a_test_writes(std::size_t test_class, const std::string& name) const;
  std::vector<Use> inherited(std::size_t test_class) const;
  std::vector<Use> own(const Path& path) const;
  std::vector<Use> held(const Path& path) const;
  std::size_t width(const Path& parent) const;
  bool is_pinned(const Path& path) const;

  std::size_t running() const;
  std::size_t open_children(const Path& parent) const;
  bool is_shut_out(const Path& path) const;
  bool thread_is_idle_at(const Path& path) const;
  bool has_turn(const Path& path) const;
  bool has_thread(const Path& path, std::size_t threads_made) const;
  bool may_meet_a_holder(const Path& path) const;
  std::vector<Path> unstarted() const;
  void begin_step(const Path& path);
  void check_locks(const Path& path);

  const Suite* suite_;
  std::size_t cores_;
  std::size_t jobs_;
  std::size_t max_threads_;
  std::map<Path, Scope> scopes_;
  std::set<Path> open_;
  std::set<Path> have_waited_;
  std::set<std::size_t> threads_;
  bool stopped_ = false;
  std::vector<std::string> complaints_;
};

}  // namespace property
