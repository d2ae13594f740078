// The command that reports show next to a failure.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// Builds the command line that runs one result again.
class RerunCommand {
 public:
  /// Takes the command, the seed and the current pass from the events of the run.
  void on_event(const Event& event);
  [[nodiscard]] std::string command_for(const std::string& id) const;
  /// Returns a text such as " (pass 2)" under --repeat, and an empty string otherwise.
  [[nodiscard]] std::string pass_suffix() const;

 private:
  std::string command_;
  std::optional<std::uint64_t> seed_;
  PassStarted current_;
  // The pass that the latest event belongs to.
  PassStarted pass_;
};

}  // namespace argosy::detail
