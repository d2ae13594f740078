// The report for GitHub Actions: the text of the console, plus commands that annotate each failure in the source.
#include <fmt/format.h>

#include <vector>

#include "report/reporters.hpp"
#include "report/repository_paths.hpp"
#include "report/result.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// GitHub shows ten annotations of each kind for a workflow step, and cuts a message at 4096 characters.
constexpr std::size_t max_annotations = 10;
constexpr std::size_t max_message_size = 4000;

std::string message_text(std::string_view text) {
  const std::string safe = escape_github_commands(shorten(escape_controls(text), max_message_size));
  return replace_all(replace_all(safe, "%", "%25"), "\n", "%0A");
}

std::string property_text(std::string_view text) {
  return replace_all(replace_all(message_text(text), ":", "%3A"), ",", "%2C");
}

class Annotations {
 public:
  explicit Annotations(std::string_view kind) : kind_(kind) {}

  /// Returns the command for one annotation, or an empty string once only one more would be shown. finish() uses that
  /// last place for the annotation itself if no others followed, and otherwise for the number of those left out.
  std::string add(std::string_view title, const Location& where, std::string_view message) {
    std::string properties;
    if (!where.file.empty()) properties += fmt::format("file={},", property_text(where.file));
    if (!where.file.empty() && where.line > 0) properties += fmt::format("line={},", where.line);
    std::string line =
        fmt::format("::{} {}title={}::{}\n", kind_, properties, property_text(title), message_text(message));
    if (++count_ < max_annotations) return line;
    last_ = std::move(line);
    return {};
  }

  [[nodiscard]] std::string finish() const {
    if (count_ <= max_annotations) return last_;
    return fmt::format("::{} title=Argosy::and {} more: see the log\n", kind_, count_ - max_annotations + 1);
  }

 private:
  std::string_view kind_;
  std::size_t count_ = 0;
  std::string last_;
};

class GitHubReporter final : public Reporter {
 public:
  GitHubReporter(Sink& out, const ConsoleOptions& options)
      : out_(&out),
        console_(make_console_reporter(out, {options.verbosity, options.color, false, true})),
        paths_(options.program, options.github_workspace) {}

  void on_event(const Event& event) override {
    if (const std::optional<Result> result = Result::of(event); result && !result->failures.empty()) annotate(*result);
    if (const auto* warning = event.as<Warning>()) out_->write(warnings_.add("Argosy", {}, warning->message));
    if (event.as<RunFinished>() != nullptr) out_->write(errors_.finish() + warnings_.finish() + notices_.finish());
    console_->on_event(event);
  }

  [[nodiscard]] bool wants_steps() const override { return console_->wants_steps(); }

 private:
  void annotate(Result result) {
    // GitHub shows an annotation beside the code only if its path starts at the root of the repository.
    std::vector<Failure> failures(result.failures.begin(), result.failures.end());
    for (Failure& failure : failures) failure.where.file = paths_.from_root(failure.where.file);
    result.failures = failures;
    const Location& where = failures.front().where;
    const std::string output = output_text(result.output);
    const std::string text = result.text() + (output.empty() ? "" : "\n" + output);
    if (result.is_known_failure()) {
      out_->write(notices_.add(result.id() + " is a known failure", where, fmt::format("{}\n{}", result.known, text)));
    } else if (result.status == Status::flaky) {
      out_->write(warnings_.add(result.id() + " is flaky", where, text));
    } else {
      out_->write(errors_.add(result.id(), where, text));
    }
  }

  Sink* out_;
  std::unique_ptr<Reporter> console_;
  RepositoryPaths paths_;
  Annotations errors_{"error"};
  Annotations warnings_{"warning"};
  Annotations notices_{"notice"};
};

}  // namespace

std::unique_ptr<Reporter> make_github_reporter(Sink& out, const ConsoleOptions& options) {
  return std::make_unique<GitHubReporter>(out, options);
}

}  // namespace argosy::detail
