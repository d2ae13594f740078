// Tracks the children of one open scope, and says which of them may try to start next.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "plan/child.hpp"

namespace argosy::detail {

struct Children {
  std::size_t count = 0;
  /// Has one element for each child, or a single element that describes all of them.
  std::span<const Child> list;
  /// How many of the children may be open concurrently.
  std::size_t parallelism = 1;
};

/// Pinned children start strictly in order. Unpinned ones also start in order, except that one which waits for its
/// locks is passed by its siblings and does not count against the parallelism.
///
/// If several unpinned siblings need the same lock set, only the first asks the lock table. The others wait here behind
/// it, which keeps the table small however many there are.
class ChildQueue {
 public:
  ChildQueue() = default;
  explicit ChildQueue(const Children& children);

  [[nodiscard]] const Child& at(std::size_t index) const { return children_.list[are_all_alike() ? 0 : index]; }
  /// Whether the parallelism allows one more open child.
  [[nodiscard]] bool has_room() const { return open_ < children_.parallelism; }
  [[nodiscard]] bool has_open_child() const { return open_ > 0; }
  /// Whether no child is open and none will start.
  [[nodiscard]] bool is_done() const { return open_ == 0 && unstarted_ == 0; }
  [[nodiscard]] bool has_pinned_left() const { return unstarted_ > 0 && next_pinned_ < children_.count; }

  /// Each returns the first child of its kind whose prerequisites have ended and which is not waiting for locks.
  [[nodiscard]] std::optional<std::size_t> next_pinned() const;
  std::optional<std::size_t> next_unpinned();

  /// Records that the child waits for its locks. It is not returned again until set_withdrawn() is called for it.
  void set_waiting(std::size_t index);
  void set_withdrawn(std::size_t index);
  void set_started(std::size_t index);
  void set_finished(std::size_t index);
  /// Lets no further child start. The waiting children must have been withdrawn.
  void cancel() { unstarted_ = 0; }

 private:
  // The unpinned children that need one lock set, while at least one of them cannot have it.
  struct LockGroup {
    bool has_waiter = false;
    std::set<std::size_t> behind_waiter;
  };

  [[nodiscard]] bool are_all_alike() const { return children_.list.size() == 1; }
  [[nodiscard]] bool prerequisites_have_ended(std::size_t index) const {
    return prerequisites_left_.empty() || prerequisites_left_[index] == 0;
  }
  [[nodiscard]] const LockSet* group_key(std::size_t index) const;
  void advance_to_next_pinned();
  bool find_another_ready_child();

  Children children_;
  std::size_t open_ = 0;
  std::size_t unstarted_ = 0;
  // Has an element for each child, but is empty if no child has a prerequisite.
  std::vector<std::size_t> prerequisites_left_;

  std::size_t next_pinned_ = 0;
  bool next_pinned_is_waiting_ = false;

  // Unpinned children are examined only when one is needed, so that a million arguments take no memory here.
  std::size_t first_unexamined_ = 0;
  std::set<std::size_t> ready_;
  std::map<const LockSet*, LockGroup> groups_;
};

}  // namespace argosy::detail
