// Creates the built-in reporters. The sink of a reporter must outlive it.
#pragma once

#include <argosy/reporter.hpp>

#include <memory>
#include <string>

namespace argosy::detail {

enum class Verbosity : unsigned char { quiet, normal, verbose };

struct ConsoleOptions {
  Verbosity verbosity = Verbosity::normal;
  bool color = false;
  /// Whether the reporter may draw a progress bar if its sink is a terminal.
  bool live = false;
  /// Whether GitHub Actions reads the text. If so, anything that looks like a workflow command is escaped.
  bool on_github = false;
  /// The path of the test program, and the value of GITHUB_WORKSPACE. They help to find the files to annotate.
  std::string program{};
  std::string github_workspace{};
  /// The absolute path of the report's file. It is empty for the standard output.
  std::string file{};
  /// The value of CI_PROJECT_DIR, from which GitLab counts the paths of attachments.
  std::string gitlab_project{};
};

std::unique_ptr<Reporter> make_console_reporter(Sink& out, const ConsoleOptions& options);
/// Creates a console reporter that also writes a GitHub annotation for each failure.
std::unique_ptr<Reporter> make_github_reporter(Sink& out, const ConsoleOptions& options);
std::unique_ptr<Reporter> make_junit_reporter(Sink& out, const ConsoleOptions& options);
std::unique_ptr<Reporter> make_json_reporter(Sink& out);
std::unique_ptr<Reporter> make_tap_reporter(Sink& out);
std::unique_ptr<Reporter> make_trace_reporter(Sink& out);
std::unique_ptr<Reporter> make_html_reporter(Sink& out, const ConsoleOptions& options);

}  // namespace argosy::detail
