/// @file
/// The interface for writing a reporter of your own.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/extension.hpp>
#include <argosy/events.hpp>

#include <string_view>

namespace argosy {

/// The destination of a report: the file of `--report name=FILE`, or the standard output if no file was given.
///
/// A reporter must write here and not to `stdout`, which Argosy captures as the output of tests.
/// @ingroup reporters
class ARGOSY_DETAIL_API Sink {
 public:
  virtual ~Sink() = default;

  /// Writes `text` in one piece. A failure to write does not throw: it is reported at the end of the run, and fails the
  /// run.
  virtual void write(std::string_view text) = 0;
  /// Returns the width of the terminal in columns, or 0 if the destination is not a terminal.
  [[nodiscard]] virtual std::size_t terminal_width() const { return 0; }
};

/// The base class of reporters, which turn the events of a run into a report.
/// @code
/// struct Dots : argosy::Reporter {
///   explicit Dots(argosy::Sink& sink) : out(sink) {}
///
///   void on_event(const argosy::Event& event) override {
///     if (const auto* test = event.as<argosy::TestFinished>()) out.write(test->status == argosy::Status::failed ? "F"
///     : "."); if (event.as<argosy::HookFailed>()) out.write("E");
///   }
///
///   argosy::Sink& out;
/// };
/// REGISTER_REPORTER("dots", Dots);
/// @endcode
/// Calls may come from any thread, but never concurrently, so a reporter needs no mutex. Other results wait until a
/// call returns. Reporters run in the parent process, and receive the events of all workers.
/// @ingroup reporters
class ARGOSY_DETAIL_API Reporter {
 public:
  virtual ~Reporter() = default;

  /// Receives each event, from RunStarted to RunFinished.
  ///
  /// Ignore the kinds of events that you do not know, because later releases may add more. The views and spans inside
  /// the event are valid only during the call. If this function throws, the reporter receives no more events and the
  /// run fails.
  virtual void on_event(const Event& event) = 0;

  /// Returns whether the reporter needs the events StepStarted and StepFinished.
  ///
  /// Return false if you do not use them, because producing them takes longer than running an empty test. The events
  /// may still arrive if another reporter needs them.
  [[nodiscard]] virtual bool wants_steps() const { return true; }
};

namespace detail {

/// Creates a reporter, which the caller then owns.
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

/// Registers a reporter, so that `--report name` and `--report name=FILE` select it. Write it at namespace scope.
/// @param name The name for `--report`, as a string. A name that is already taken is a definition error.
/// @param ... A class that derives publicly from argosy::Reporter. It is constructed from an `argosy::Sink&` if it has
///   such a constructor, and is default-constructed otherwise.
/// @ingroup reporters
#define ARGOSY_REGISTER_REPORTER(name, ...)                                                                            \
  ARGOSY_DETAIL_EXTENSION(::argosy::detail::declare_reporter(argosy_declaration, typeid(__VA_ARGS__), name, __FILE__,  \
                                                             __LINE__, &::argosy::detail::make_reporter<__VA_ARGS__>), \
                          __VA_ARGS__)

#ifndef ARGOSY_NO_SHORT_MACROS

/// The short name of #ARGOSY_REGISTER_REPORTER.
/// @ingroup short_macros
#define REGISTER_REPORTER(...) ARGOSY_REGISTER_REPORTER(__VA_ARGS__)
#endif

#include <argosy/detail/end_header.hpp>
