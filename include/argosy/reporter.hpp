// Reports of your own.
#pragma once

#include <argosy/detail/extension.hpp>
#include <argosy/events.hpp>

#include <string_view>

namespace argosy {

/// Where a report's text goes: the file after `--report name=`, or else the standard output.
class ARGOSY_DETAIL_API Sink {
 public:
  virtual ~Sink() = default;
  /// One call's text goes out in one piece. A failure to write is reported at the end of the run.
  virtual void write(std::string_view text) = 0;
  /// In columns. 0 where this is no terminal.
  [[nodiscard]] virtual std::size_t terminal_width() const { return 0; }
};

/// Receives a run's events one at a time, on any thread. Other results wait meanwhile. A reporter that throws gets no
/// more events, and the run fails.
class ARGOSY_DETAIL_API Reporter {
 public:
  virtual ~Reporter() = default;
  /// Called for each event, from RunStarted to RunFinished. Ignore the kinds that you do not know.
  virtual void on_event(const Event& event) = 0;
  /// Say no to be spared StepStarted and StepFinished, which cost more than an empty test.
  [[nodiscard]] virtual bool wants_steps() const { return true; }
};

namespace detail {

template <class T>
Reporter* make_reporter([[maybe_unused]] Sink& sink) {
  static_assert(std::is_convertible_v<T*, Reporter*>, "a reporter derives publicly from argosy::Reporter");
  if constexpr (!std::is_convertible_v<T*, Reporter*>) {
    return nullptr;
  } else if constexpr (std::is_constructible_v<T, Sink&>) {
    return new T(sink);
  } else {
    return new T();
  }
}

}  // namespace detail
}  // namespace argosy

/// At namespace scope: adds `--report name`. The type is built from an `argosy::Sink&` where it takes one.
#define ARGOSY_REGISTER_REPORTER(name, ...)                                                                            \
  ARGOSY_DETAIL_EXTENSION(::argosy::detail::declare_reporter(argosy_declaration, typeid(__VA_ARGS__), name, __FILE__,  \
                                                             __LINE__, &::argosy::detail::make_reporter<__VA_ARGS__>), \
                          __VA_ARGS__)

#ifndef ARGOSY_NO_SHORT_MACROS
#define REGISTER_REPORTER(...) ARGOSY_REGISTER_REPORTER(__VA_ARGS__)
#endif
