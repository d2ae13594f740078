// Keeps the unfinished classes of a run with workers in order, and skips those that are known to be unable to start.
#pragma once

#include <argosy/detail/function_ref.hpp>

#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace argosy::detail {

/// The supervisor looks for a class to start after almost every message from a worker. If it tried each waiting class
/// every time, thousands of classes that need one lock would cost quadratic time. The queue therefore groups the
/// classes by the obstacle that they last met, and skips the rest of a group if its first class meets that obstacle
/// again.
///
/// Classes are identified by their positions in the start order.
class ClassQueue {
 public:
  /// Something that keeps a class from starting, and that would do the same to each later class that has met it.
  struct Obstacle {
    enum class Kind : std::uint8_t { none, lock, isolation };

    Kind kind = Kind::none;
    std::string lock_name{};

    std::strong_ordering operator<=>(const Obstacle&) const = default;
  };

  /// The result of trying to start one class.
  struct Attempt {
    /// Is empty if the class has started or needs no further worker.
    std::vector<Obstacle> obstacles{};
    /// Is true if no later class can start either, for example because no worker is free.
    bool ends_round = false;
  };

  void add(std::size_t position);
  void remove(std::size_t position);

  /// Calls `try_to_start` for the classes in order, at most once for each. It must not add or remove a class.
  void run_round(FunctionRef<Attempt(std::size_t)> try_to_start);

 private:
  void put_in_group(std::size_t position, const Obstacle& obstacle);

  // No group is empty.
  std::map<Obstacle, std::set<std::size_t>> groups_;
  std::map<std::size_t, Obstacle> last_obstacle_;
};

}  // namespace argosy::detail
