// Helpers for events that only the library needs.
#pragma once

#include <argosy/events.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail {

inline constexpr std::size_t step_count = static_cast<std::size_t>(Step::agreement) + 1;

/// The id under which the run's own failures are reported.
inline constexpr std::string_view run_id = "(run)";

/// Takes the place of the argument in the id of a difference between arguments.
inline constexpr std::string_view agreement_name = "(agreement)";

/// Returns "file:line", or an empty string if the place is not known.
std::string place_text(const Location& where);

/// Returns true for a name such as "(before_all)", which ids reserve for hooks.
bool is_hook_name(std::string_view name);

/// If the middle segment of an id names a hook of a nested class, as `Inner.(before_all)` does, returns the part
/// before the dot, with its escapes.
std::optional<std::string_view> nested_class_of_hook(std::string_view segment);

/// Returns the id under which a step's failures are reported: the test's id, or else the hook's.
std::string result_id(const Subject& subject, bool is_test, Step step);

/// Returns true if `inner` is the scope `outer`, or lies inside it. `outer` must not be a test.
bool lies_within(const Subject& inner, const Subject& outer);

/// Returns true for AfterEach and every later step.
bool is_teardown(Step step);

/// Gives the library the variant inside an Event.
struct EventAccess {
  static const EventKinds& kind(const Event& event) { return event.kind_; }
};

/// Calls `handler.on(kind)` if the handler has an overload for the event's kind, and does nothing otherwise.
template <class Handler>
void dispatch(const Event& event, Handler& handler) {
  std::visit(
      [&](const auto& kind) {
        if constexpr (requires { handler.on(kind); }) handler.on(kind);
      },
      EventAccess::kind(event));
}

/// A Subject that owns its names, so that it can outlive the event that it came from.
class OwnedSubject {
 public:
  OwnedSubject() = default;
  explicit OwnedSubject(const Subject& subject)
      : class_name_(subject.class_name),
        test_(subject.test),
        argument_(subject.argument),
        nested_class_(subject.nested_class) {}
  /// Parses an id that id_of() or hook_id() returned. Throws an Error for any other text. The id of a
  /// difference between arguments gives a subject whose argument is `agreement_name`.
  explicit OwnedSubject(std::string_view id) : OwnedSubject(id, true) {}
  /// The same for a caller that knows whether hook_id() may have made the id. A test's name can look like a nested
  /// hook.
  OwnedSubject(std::string_view id, bool may_be_hook);

  [[nodiscard]] Subject view() const { return {class_name_, test_, argument_, nested_class_}; }

 private:
  std::string class_name_;
  std::optional<std::string> test_;
  std::optional<std::string> argument_;
  std::string nested_class_;
};

/// An Output that owns its text.
struct OutputText {
  std::string out;
  std::string err;

  [[nodiscard]] bool empty() const { return out.empty() && err.empty(); }
  [[nodiscard]] Output view() const { return {out, err}; }

  void append(const Output& later) {
    if (later.empty()) return;
    out += later.out;
    err += later.err;
  }
};

}  // namespace argosy::detail
