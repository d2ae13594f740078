// Judges a run by the documented rules alone. It shares no code with Argosy.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "schedule/random/suite.hpp"

namespace property {

class Oracle {
 public:
  /// Threads are identified by arbitrary numbers, with 0 for the main thread.
  Oracle(const Suite& suite, std::size_t cores);

  /// Records that a scope's set-up begins and takes a job. A scope `in_cycle` holds no locks and runs nothing.
  void open(const Path& path, std::size_t thread, bool in_cycle = false);
  /// Checks the members that a scope which has just opened is given, by the name of the pool.
  void see_members(const Path& path, const std::map<std::string, std::string>& members);
  /// Records that the scope's set-up has ended. If `children_run` is false, none of its children may start.
  void wait(const Path& path, bool children_run);
  /// Records that the scope's thread goes on, either with the teardown, or to start the next nested class. In the
  /// second case, wait() follows.
  void resume(const Path& path, std::size_t thread);
  void close(const Path& path);
  /// Records that no further child of the scope may start. The empty path stops the whole run.
  void cancel(const Path& path);

  /// Checks that no job is idle while something could start. Call it only when the scheduler has nothing left to
  /// decide.
  void expect_no_idle_job(std::size_t threads_made);
  /// Checks that the scope had to fail with a cycle: a lock provider is involved, and no scope can go on.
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
    /// The scope's own locks and, if it has any, the declared locks of its descendants.
    std::vector<Use> held;
    bool cancelled = false;
    std::map<std::string, std::string> members{};
  };

  std::vector<Use> declared(const Path& path) const;
  std::vector<Use> declared_inside(const Path& path) const;
  std::vector<Use> around_tests(const Path& parent) const;
  std::vector<Use> inherited(const Path& parent) const;
  const std::vector<Use>& own(const Path& path) const;
  const std::vector<Use>& held(const Path& path) const;
  std::size_t parallelism(const Path& parent) const;
  bool is_pinned(const Path& path) const;

  std::size_t running() const;
  std::size_t open_children(const Path& parent) const;
  bool is_outside_isolation(const Path& path) const;
  bool thread_is_idle_at(const Path& path) const;
  bool has_room(const Path& path) const;
  bool tests_have_ended(const Path& parent) const;
  bool has_turn(const Path& path) const;
  bool has_thread(const Path& path, std::size_t threads_made) const;
  bool may_meet_a_holder(const Path& path) const;
  bool may_lack_a_permit(const Path& path, const Use& use) const;
  std::vector<Path> unstarted() const;
  void begin_step(const Path& path);
  void check_locks(const Path& path);

  const Suite* suite_;
  std::size_t cores_;
  std::size_t jobs_;
  std::size_t max_threads_;
  // These keep the answers of own() and held().
  mutable std::map<Path, std::vector<Use>> own_;
  mutable std::map<Path, std::vector<Use>> held_;
  std::map<Path, Scope> scopes_;
  std::set<Path> open_;
  std::set<Path> have_waited_;
  std::set<std::size_t> threads_;
  bool stopped_ = false;
  std::vector<std::string> complaints_;
};

}  // namespace property
