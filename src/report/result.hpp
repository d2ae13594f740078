// The view of a result that the reporters share, with the functions that turn it into text.
#pragma once

#include <span>
#include <string>

#include "events/events.hpp"

namespace argosy::detail {

/// A finished test or a failed hook. Most reporters treat the two alike.
struct Result {
  Subject subject;
  /// The step that failed if this is a hook, and nothing if it is a test.
  std::optional<Step> hook;
  Status status;
  std::span<const Failure> failures;
  std::string_view skip_reason;
  std::string_view blocked_by;
  std::size_t attempts;
  Timing timing;
  Output output;
  /// False for an interrupt or a mistake in the selection, which running something again would not reproduce.
  bool can_be_rerun = true;
  /// For a known failure, why it fails. Its status is `skipped`, and it has failures.
  std::string_view known{};

  /// Returns the result in a TestFinished or HookFailed event, and nothing for any other event.
  static std::optional<Result> of(const Event& event);

  [[nodiscard]] std::string id() const { return hook ? hook_id(subject, *hook) : id_of(subject); }

  [[nodiscard]] bool is_known_failure() const { return !known.empty(); }
  /// Returns true if this is a difference between the values that the arguments gave to CHECK_AGREES.
  [[nodiscard]] bool is_difference() const { return hook == Step::agreement; }

  /// Returns all failures, each with its location, and with its step and attempt if the id does not show them. The text
  /// does not end with a line feed.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string text_of(const Failure& failure) const;
  /// Returns the first line of the first failure, or the reason for the skip if there is no failure.
  [[nodiscard]] std::string headline() const;
};

/// Returns a sentence which says that a lost teardown has now run. It answers the earlier warning about the loss.
std::string made_up_text(const TeardownMadeUp& event);

/// Returns each stream that is not empty, indented below its name. The text does not end with a line feed.
std::string output_text(const Output& output);

}  // namespace argosy::detail
