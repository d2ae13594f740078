// A result as reports put it into words.
#pragma once

#include <span>
#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// A finished test or a failed hook, which most reports treat alike.
struct Result {
  Subject subject;
  /// Set for a hook.
  std::optional<Step> hook;
  Status status;
  std::span<const Failure> failures;
  std::string_view skip_reason;
  std::string_view blocked_by;
  std::size_t attempts;
  Timing timing;
  Output output;

  /// Empty for an event that is neither.
  static std::optional<Result> of(const Event& event);

  [[nodiscard]] std::string id() const { return hook ? hook_id(subject, *hook) : id_of(subject); }
  /// Each failure with its place, and with its step and attempt where the id does not tell them. No last line feed.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string text_of(const Failure& failure) const;
  /// The first line of the text, or else the reason of the skip.
  [[nodiscard]] std::string headline() const;
};

/// Each stream that has anything, indented below its name. No last line feed.
std::string output_text(const Output& output);

/// As without_legacy_commands, and the same for the "::" that GitHub's runner obeys after a line's leading blanks.
std::string without_commands(std::string_view text, std::string_view hash = "\\x23", std::string_view colon = "\\x3a");

/// Makes the command that reruns a result.
class Rerun {
 public:
  void note(const Event& event);
  [[nodiscard]] std::string command_for(const std::string& id) const;
  /// " (pass 2)" under --repeat.
  [[nodiscard]] std::string pass_suffix() const;

 private:
  std::string command_;
  std::optional<std::uint64_t> seed_;
  PassStarted pass_;
};

}  // namespace argosy::detail
