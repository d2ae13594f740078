// The children of one open scope that have yet to start, and which of them is next.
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
  /// One for each child, or a single one for all.
  std::span<const Child> list;
  /// How many may be open at once.
  std::size_t width = 1;
};

/// A child that waits for its locks takes no place, and its free siblings pass it. Siblings with the same locks line up
/// behind it without asking, which keeps the lock table small however many there are.
class ChildQueue {
 public:
  void reset(const Children& children);

  [[nodiscard]] const Child& at(std::size_t index) const {
    return children_.list[children_.list.size() == 1 ? 0 : index];
  }
  [[nodiscard]] bool has_room() const { return open_ < children_.width; }
  [[nodiscard]] bool has_open() const { return open_ > 0; }
  [[nodiscard]] bool done() const { return open_ == 0 && unstarted_ == 0; }
  [[nodiscard]] bool has_pinned_left() const { return unstarted_ > 0 && pinned_ < children_.count; }

  /// The first of each kind that is ready to ask for its locks.
  [[nodiscard]] std::optional<std::size_t> next_pinned() const;
  std::optional<std::size_t> next_free();

  void set_waiting(std::size_t index);
  /// The waiter is offered again.
  void set_withdrawn(std::size_t index);
  void set_started(std::size_t index);
  void set_finished(std::size_t index);
  /// No more will start. The waiters must have been withdrawn.
  void cancel() { unstarted_ = 0; }

 private:
  struct Lane {
    bool has_waiter = false;
    std::set<std::size_t> behind;
  };

  [[nodiscard]] bool is_unblocked(std::size_t index) const { return unmet_.empty() || unmet_[index] == 0; }
  [[nodiscard]] const LockSet* lane_of(std::size_t index) const;
  void seek_pinned();
  bool offer_next_free();

  Children children_;
  std::size_t open_ = 0;
  std::size_t unstarted_ = 0;
  // Empty where no child has a prerequisite.
  std::vector<std::size_t> unmet_;

  std::size_t pinned_ = 0;
  bool pinned_waits_ = false;

  // Free children from here on have not been looked at.
  std::size_t unseen_ = 0;
  std::set<std::size_t> offered_;
  std::map<const LockSet*, Lane> lanes_;
};

}  // namespace argosy::detail
