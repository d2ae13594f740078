// The built-in reporters. Each writes to a sink that must outlive it.
#pragma once

#include <argosy/reporter.hpp>

#include <memory>

namespace argosy::detail {

enum class Verbosity : unsigned char { quiet, normal, verbose };

struct ConsoleOptions {
  Verbosity verbosity = Verbosity::normal;
  bool color = false;
  /// Whether it may redraw a progress bar, where its sink is a terminal.
  bool live = false;
  /// Whether GitHub's runner reads the text, and must find no command in it.
  bool on_github = false;
};

std::unique_ptr<Reporter> make_console_reporter(Sink& out, const ConsoleOptions& options);
/// The console, with an annotation for each failure.
std::unique_ptr<Reporter> make_github_reporter(Sink& out, const ConsoleOptions& options);
std::unique_ptr<Reporter> make_junit_reporter(Sink& out);
std::unique_ptr<Reporter> make_json_reporter(Sink& out);
std::unique_ptr<Reporter> make_tap_reporter(Sink& out);
std::unique_ptr<Reporter> make_trace_reporter(Sink& out);
std::unique_ptr<Reporter> make_html_reporter(Sink& out);

}  // namespace argosy::detail
