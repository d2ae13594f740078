// What the library itself needs to know of events.
#pragma once

#include <argosy/events.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace argosy::detail {

inline constexpr std::size_t step_count = static_cast<std::size_t>(Step::engine_end) + 1;

/// The id of the run's own failures.
inline constexpr std::string_view run_id = "(run)";

/// "file:line", or nothing.
std::string place_text(const Location& where);

/// Whether a name is one like "(before_all)", which ids keep for hooks.
bool is_hook_name(std::string_view name);

bool is_teardown(Step step);

struct EventAccess {
  static const EventKinds& kind(const Event& event) { return event.kind_; }
};

/// Calls `handler.on(kind)` where there is such an overload.
template <class Handler>
void dispatch(const Event& event, Handler& handler) {
  std::visit(
      [&](const auto& kind) {
        if constexpr (requires { handler.on(kind); }) handler.on(kind);
      },
      EventAccess::kind(event));
}

/// A subject that owns its names.
class OwnedSubject {
 public:
  OwnedSubject() = default;
  explicit OwnedSubject(const Subject& subject)
      : class_name_(subject.class_name), test_(subject.test), argument_(subject.argument) {}
  /// The reverse of id_of and hook_id. Throws an Error for what neither could have given.
  explicit OwnedSubject(std::string_view id);

  [[nodiscard]] Subject view() const { return {class_name_, test_, argument_}; }

 private:
  std::string class_name_;
  std::optional<std::string> test_;
  std::optional<std::string> argument_;
};

}  // namespace argosy::detail
