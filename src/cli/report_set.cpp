#include "cli/report_set.hpp"

#include <argosy/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "check/exceptions.hpp"
#include "plan/shuffle.hpp"
#include "platform/files.hpp"
#include "report/reporters.hpp"
#include "scope/stream_buffers.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

struct BuiltIn {
  std::string_view name;
  std::string_view extension;
  std::unique_ptr<Reporter> (*make)(Sink&, const ConsoleOptions&);
};

template <auto Make>
std::unique_ptr<Reporter> plain(Sink& out, const ConsoleOptions& /*options*/) {
  return Make(out);
}

constexpr std::array built_ins{
    BuiltIn{"console", "txt", &make_console_reporter},    BuiltIn{"junit", "xml", &plain<make_junit_reporter>},
    BuiltIn{"json", "jsonl", &plain<make_json_reporter>}, BuiltIn{"tap", "tap", &plain<make_tap_reporter>},
    BuiltIn{"github", "log", &make_github_reporter},      BuiltIn{"trace", "json", &plain<make_trace_reporter>},
    BuiltIn{"html", "html", &plain<make_html_reporter>}};

template <class List>
const auto* find_named(const List& list, std::string_view name) {
  const auto found = std::find_if(list.begin(), list.end(),
                                  [&](const auto& entry) { return lower_case(entry.name) == lower_case(name); });
  return found == list.end() ? nullptr : &*found;
}

[[noreturn]] void refuse_kind(const std::string& kind, const Definitions& definitions) {
  std::vector<std::string> kinds;
  kinds.reserve(built_ins.size() + definitions.reporters.size());
  for (const BuiltIn& built_in : built_ins) kinds.emplace_back(built_in.name);
  for (const ReporterDefinition& own : definitions.reporters) kinds.push_back(own.name);
  throw Error(fmt::format("--report {}: expected one of {}", in_quotes(kind), join(kinds, ", ")));
}

bool use_color(const Invocation& invocation, ColorChoice choice, bool terminal) {
  if (choice != ColorChoice::automatic) return choice == ColorChoice::always;
  if (!invocation.variable("NO_COLOR").empty()) return false;
  if (const std::string force = invocation.variable("CLICOLOR_FORCE"); !force.empty() && force != "0") return true;
  return terminal && invocation.variable("TERM") != "dumb" && invocation.variable("CLICOLOR") != "0";
}

// Each command line gets a file of its own, which its next run replaces.
std::string file_in(const std::string& folder, const Invocation& invocation, std::string_view extension) {
  return fmt::format("{}{}-{:012x}.{}", folder, invocation.program_name(),
                     random_for(0, join(invocation.words, "\n")) >> 16U, extension);
}

}  // namespace

// Keeps one report's trouble from the run, and from the other reports.
class ReportSet::Report final : public Reporter, public Sink {
 public:
  Report(std::string kind, const std::string& path) : kind_(std::move(kind)) {
    if (!path.empty()) file.emplace(path);
  }

  void write(std::string_view text) override {
    if (file) file->write(text);
  }

  void on_event(const Event& event) override {
    if (!error.empty() || (is_users && event.as<Tick>() != nullptr)) return;
    const Uncaptured uncaptured;
    try {
      reporter->on_event(event);
    } catch (...) {
      note_exception();
    }
  }

  [[nodiscard]] bool wants_steps() const override { return steps_wanted; }

  void note_exception() {
    error = fmt::format("the report {} threw {}", in_quotes(kind_), describe_current_exception());
  }

  std::optional<platform::WholeFile> file;
  std::unique_ptr<Reporter> reporter;
  std::unique_ptr<Reporter> abandoned;
  bool is_users = false;
  bool steps_wanted = false;
  std::string error;

 private:
  std::string kind_;
};

ReportSet::ReportSet(const Invocation& invocation, const Settings& settings, const Definitions& definitions)
    : invocation_(&invocation) {
  std::vector<ReportRequest> requests = settings.reports;
  if (std::none_of(requests.begin(), requests.end(),
                   [](const ReportRequest& request) { return request.path.empty(); })) {
    requests.insert(requests.begin(), {"console", ""});
  }
  const Verbosity verbosity = settings.quiet     ? Verbosity::quiet
                              : settings.verbose ? Verbosity::verbose
                                                 : Verbosity::normal;
  std::set<std::string> places;
  for (const auto& [kind, path] : requests) {
    const BuiltIn* built_in = find_named(built_ins, kind);
    const ReporterDefinition* own = find_named(definitions.reporters, kind);
    if (built_in == nullptr && own == nullptr) refuse_kind(kind, definitions);
    const std::string file =
        path.ends_with('/') ? file_in(path, invocation, own != nullptr ? own->name : built_in->extension) : path;
    Report& report = *reports_.emplace_back(std::make_unique<Report>(kind, file));
    if (!places.insert(report.file ? report.file->target() : "").second) {
      throw Error(fmt::format("two reports go to {}: give each a file of its own",
                              report.file ? in_quotes(file) : "the standard output"));
    }
    Sink& sink = report.file ? report : invocation.out;
    const bool color = report.file ? settings.color == ColorChoice::always
                                   : use_color(invocation, settings.color, sink.terminal_width() > 0);
    // Uncaptured output would run into the progress lines.
    const bool live = settings.run.capture && invocation.variable("TERM") != "dumb";
    report.is_users = own != nullptr;
    try {
      report.reporter = own != nullptr
                            ? std::unique_ptr<Reporter>(own->make(sink))
                            : built_in->make(sink, {verbosity, color, live,
                                                    !report.file && invocation.variable("GITHUB_ACTIONS") == "true"});
      report.steps_wanted = report.reporter->wants_steps();
    } catch (...) {
      report.note_exception();
      throw Error(report.error);
    }
  }
}

ReportSet::~ReportSet() = default;

std::vector<Reporter*> ReportSet::reporters() const {
  std::vector<Reporter*> all = invocation_->listeners;
  for (const std::unique_ptr<Report>& report : reports_) all.push_back(report.get());
  return all;
}

void ReportSet::remove_old_files() {
  for (const std::unique_ptr<Report>& report : reports_) {
    if (auto& file = report->file) file->remove_old();
  }
}

std::vector<std::string> ReportSet::finish_in_haste() {
  for (const std::unique_ptr<Report>& report : reports_) {
    if (!report->is_users) report->abandoned = std::move(report->reporter);
  }
  return finish();
}

std::vector<std::string> ReportSet::finish() {
  std::vector<std::string> errors;
  for (const std::unique_ptr<Report>& report : reports_) {
    // Its destructor may still write.
    report->reporter.reset();
    try {
      if (auto& file = report->file; file && report->error.empty()) file->commit();
    } catch (const Error& error) {
      report->error = error.what();
    }
    if (!report->error.empty()) errors.push_back(report->error);
  }
  return errors;
}

void remove_old_reports(const Invocation& invocation, const Settings& settings) {
  if (settings.list || settings.list_for_ctest || settings.run.list_arguments || !settings.merge.empty()) return;
  for (const auto& [kind, path] : settings.reports) {
    const BuiltIn* built_in = find_named(built_ins, kind);
    const std::string file =
        path.ends_with('/') ? file_in(path, invocation, built_in != nullptr ? built_in->extension : kind) : path;
    std::error_code error;
    const auto is_it = [&](const std::string& input) { return std::filesystem::equivalent(input, file, error); };
    if (!std::filesystem::is_regular_file(file, error) || std::ranges::any_of(settings.failed_from, is_it) ||
        std::ranges::any_of(settings.durations_from, is_it))
      continue;
    platform::WholeFile(file).remove_old();
  }
}

void check_reporter_names(Definitions& definitions) {
  for (const ReporterDefinition& own : definitions.reporters) {
    const ReporterDefinition* first = find_named(definitions.reporters, own.name);
    if (own.name.empty() || own.name.find_first_of("=/") != std::string::npos) {
      definitions.errors.push_back({own.where, in_quotes(own.name) + " cannot be a reporter's name"});
    } else if (find_named(built_ins, own.name) != nullptr || first != &own) {
      definitions.errors.push_back(
          {own.where, fmt::format("the reporter's name {} is taken by {}", in_quotes(own.name),
                                  first != &own ? place_text(first->where) : "a built-in one")});
    }
  }
}

}  // namespace argosy::detail
