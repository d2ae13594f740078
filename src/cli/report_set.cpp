#include "cli/report_set.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "check/exceptions.hpp"
#include "check/step_end.hpp"
#include "plan/shuffle.hpp"
#include "platform/artifact_files.hpp"
#include "platform/atomic_file.hpp"
#include "registry/sort_by.hpp"
#include "report/reporters.hpp"
#include "scope/artifact_names.hpp"
#include "scope/borrowed_threads.hpp"
#include "scope/stream_buffers.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

struct BuiltIn {
  std::string_view name;
  std::string_view extension;
  std::unique_ptr<Reporter> (*make)(Sink&, const ConsoleOptions&);
};

template <std::unique_ptr<Reporter> (*Make)(Sink&)>
std::unique_ptr<Reporter> plain(Sink& out, const ConsoleOptions& /*options*/) {
  return Make(out);
}

constexpr std::array built_ins{
    BuiltIn{"console", "txt", &make_console_reporter},    BuiltIn{"junit", "xml", &make_junit_reporter},
    BuiltIn{"json", "jsonl", &plain<make_json_reporter>}, BuiltIn{"tap", "tap", &plain<make_tap_reporter>},
    BuiltIn{"github", "log", &make_github_reporter},      BuiltIn{"trace", "json", &plain<make_trace_reporter>},
    BuiltIn{"html", "html", &make_html_reporter}};

template <class List>
const auto* find_named(const List& list, std::string_view name) {
  const auto found = std::find_if(list.begin(), list.end(),
                                  [&](const auto& entry) { return lower_case(entry.name) == lower_case(name); });
  return found == list.end() ? nullptr : &*found;
}

[[noreturn]] void throw_unknown_kind(const std::string& kind, const Definitions& definitions) {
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

ConsoleOptions console_options(const Invocation& invocation, const Settings& settings, const std::string& file) {
  const bool is_for_a_file = !file.empty();
  Verbosity verbosity = Verbosity::normal;
  if (settings.verbose) verbosity = Verbosity::verbose;
  if (settings.quiet) verbosity = Verbosity::quiet;
  const bool color = is_for_a_file ? settings.color == ColorChoice::always
                                   : use_color(invocation, settings.color, invocation.out.terminal_width() > 0);
  // Output that is not captured would be mixed up with the live progress lines.
  const bool live = settings.run.capture && invocation.variable("TERM") != "dumb";
  return {verbosity,
          color,
          live,
          !is_for_a_file && invocation.variable("GITHUB_ACTIONS") == "true",
          invocation.words.empty() ? "" : invocation.words.front(),
          invocation.variable("GITHUB_WORKSPACE"),
          file,
          invocation.variable("CI_PROJECT_DIR")};
}

// Returns the path of a report inside a folder. Each command line gets a file of its own, which its next run replaces.
std::string file_in(const std::string& folder, const Invocation& invocation, std::string_view extension) {
  return fmt::format("{}{}-{:012x}.{}", folder, invocation.program_name(),
                     random_for(0, join(invocation.words, "\n")) >> 16U, extension);
}

// Returns the requests with an empty path for the standard output. If none goes there, the console report does.
std::vector<ReportRequest> with_standard_output(std::vector<ReportRequest> requests) {
  for (ReportRequest& request : requests) {
    if (request.path.empty()) continue;
    platform::refuse_closed_descriptor(request.path);
    if (platform::leads_to_standard_output(request.path)) request.path.clear();
  }
  if (std::ranges::none_of(requests, [](const ReportRequest& request) { return request.path.empty(); }))
    requests.insert(requests.begin(), {"console", ""});
  return requests;
}

// The runs of a merge may come from other machines. Returns the path of an attachment in `artifacts`, to which their
// folders have been copied. If the file is not there, returns the path from its run.
std::string path_after_copying(std::string_view path, const std::string& artifacts) {
  const std::filesystem::path copy = std::filesystem::path(artifacts) / path_within_artifacts(path);
  std::error_code error;
  return std::filesystem::is_regular_file(copy, error) ? copy.string() : std::string(path);
}

}  // namespace

// Wraps one reporter, so that an exception in it or an error in its file harms neither the run nor the other reports.
class ReportSet::Report final : public Reporter, public Sink {
 public:
  // Reports are finished in this order, so that an error in one still shows in the later ones. Users' reporters are the
  // most likely to fail, a merge reads the JSON report, and people read the standard output.
  enum class Rank : unsigned char { users, file, json_file, standard_output, listener };

  Report(std::string kind, const std::string& path) : kind_(std::move(kind)) {
    if (!path.empty()) file.emplace(path);
  }

  explicit Report(Reporter& listener)
      : rank(Rank::listener), reporter_(&listener), wants_steps_(listener.wants_steps()) {}

  // Throws an Error if the reporter's constructor throws.
  void construct(Rank of_report, FunctionRef<std::unique_ptr<Reporter>()> make) {
    rank = of_report;
    if (rank == Rank::users) scope_.emplace("the report " + in_quotes(kind_));
    call([&] {
      owned_ = make();
      wants_steps_ = owned_->wants_steps();
      reporter_ = owned_.get();
    });
    if (!error_.empty()) throw Error(error_);
  }

  void write(std::string_view text) override {
    if (file) file->write(text);
  }

  void on_event(const Event& event) override {
    if (!is_usable() || (scope_ && event.as<Tick>() != nullptr)) return;
    const Uncaptured uncaptured;
    const Attached* attached = merged_artifacts.empty() ? nullptr : event.as<Attached>();
    if (attached == nullptr) return call([&] { reporter_->on_event(event); });
    const std::string path = path_after_copying(attached->path, merged_artifacts);
    Attached moved = *attached;
    moved.path = path;
    call([&] { reporter_->on_event(moved); });
  }

  [[nodiscard]] bool wants_steps() const override { return wants_steps_; }

  void finish(const RunFinished& last_event, bool is_after_crash) {
    on_event(last_event);
    if (is_in_call_) return;
    const bool is_whole = is_usable();
    reporter_ = nullptr;
    // A user's reporter may still write in its destructor. A built-in one would only free memory, which can block
    // forever if the crashed thread holds the heap's lock.
    if (scope_ || !is_after_crash) call([&] { owned_.reset(); });
    if (file && is_whole) note_error_of([&] { file->commit(); });
  }

  // Adds what has gone wrong since the last call.
  void take_failures(std::vector<Failure>& failures, std::vector<std::string>& errors) {
    for (Failure& failure : scope_ ? scope_->take_failures() : std::vector<Failure>()) {
      failure.message += "\n  in the report " + in_quotes(kind_);
      errors.push_back(place_text(failure.where) + ": " + failure.message);
      failures.push_back(std::move(failure));
    }
    // An error that is already known must show in the reports that are finished before this one.
    if (file && error_.empty()) note_error_of([&] { file->throw_if_a_write_failed(); });
    if (!std::exchange(has_new_error_, false)) return;
    errors.push_back(error_);
    failures.push_back(unforgivable_failure(Failure::Kind::framework, error_));
  }

  std::optional<platform::AtomicFile> file;
  Rank rank = Rank::file;
  // In a merge, the folder from --artifacts. Otherwise it is empty.
  std::string merged_artifacts;

 private:
  // A report that is still inside a call has crashed there, and is being finished by the crash handler.
  [[nodiscard]] bool is_usable() const { return reporter_ != nullptr && error_.empty() && !is_in_call_; }

  template <class Function>
  void call(const Function& function) {
    const auto catching = [&] {
      try {
        function();
      } catch (const StepEnded&) {
        set_error("was ended by REQUIRE, FAIL or SKIP");
      } catch (...) {
        set_error("threw " + describe_current_exception());
      }
    };
    is_in_call_ = true;
    scope_ ? scope_->call(catching) : catching();
    is_in_call_ = false;
  }

  void note_error_of(FunctionRef<void()> use_file) {
    try {
      use_file();
    } catch (const Error& error) {
      error_ = error.what();
      has_new_error_ = true;
    }
  }

  void set_error(const std::string& what_happened) {
    error_ = fmt::format("the report {} {}", in_quotes(kind_), what_happened);
    has_new_error_ = true;
  }

  std::string kind_;
  // It has a value for a user's reporter, whose checks must not fail the test that happens to be running.
  std::optional<ReporterScope> scope_;
  std::unique_ptr<Reporter> owned_;
  Reporter* reporter_ = nullptr;
  bool wants_steps_ = false;
  bool is_in_call_ = false;
  std::string error_;
  bool has_new_error_ = false;
};

namespace {

// A run writes into the folder for artifacts, and a merge looks for files there. Returns the folder of a merge.
std::string prepare_artifacts(const Settings& settings) {
  if (!settings.merge.empty()) return settings.run.artifacts;
  if (!settings.run.artifacts.empty()) platform::prepare_artifact_folder(settings.run.artifacts);
  return {};
}

}  // namespace

ReportSet::ReportSet(const Invocation& invocation, const std::vector<Reporter*>& listeners) : invocation_(&invocation) {
  for (Reporter* listener : listeners) add_listener(*listener);
}

void ReportSet::add_listener(Reporter& listener) { reports_.push_back(std::make_unique<Report>(listener)); }

ReportSet::ReportSet(const Invocation& invocation, const Settings& settings, const Definitions& definitions)
    : ReportSet(invocation, invocation.listeners) {
  const std::string merged_artifacts = prepare_artifacts(settings);
  std::set<std::string> places;
  for (const auto& [kind, path] : with_standard_output(settings.reports)) {
    const BuiltIn* built_in = find_named(built_ins, kind);
    const ReporterDefinition* own = find_named(definitions.reporters, kind);
    if (built_in == nullptr && own == nullptr) throw_unknown_kind(kind, definitions);
    const std::string file =
        path.ends_with('/') ? file_in(path, invocation, own != nullptr ? own->name : built_in->extension) : path;
    Report& report = *reports_.emplace_back(std::make_unique<Report>(kind, file));
    if (!places.insert(report.file ? report.file->target() : "").second) {
      throw Error(fmt::format("two reports go to {}: give each a file of its own",
                              report.file ? in_quotes(file) : "the standard output"));
    }
    report.merged_artifacts = merged_artifacts;
    Sink& sink = report.file ? report : invocation.out;
    const ConsoleOptions options = console_options(invocation, settings, report.file ? report.file->target() : "");
    if (own != nullptr) {
      report.construct(Report::Rank::users, [&] { return std::unique_ptr<Reporter>(own->make(sink)); });
    } else {
      const Report::Rank of_file = built_in->name == "json" ? Report::Rank::json_file : Report::Rank::file;
      report.construct(report.file ? of_file : Report::Rank::standard_output,
                       [&] { return built_in->make(sink, options); });
    }
  }
  sort_by(reports_, [](const std::unique_ptr<Report>& report) { return report->rank; });
}

ReportSet::~ReportSet() = default;

// Users' reporters get each event last. If one of them crashes, all built-in reports already have that event.
std::vector<Reporter*> ReportSet::reporters() const {
  std::vector<Reporter*> all;
  for (const bool of_users : {false, true}) {
    for (const std::unique_ptr<Report>& report : reports_) {
      if ((report->rank == Report::Rank::users) == of_users) all.push_back(report.get());
    }
  }
  return all;
}

void ReportSet::remove_old_files() {
  for (const std::unique_ptr<Report>& report : reports_) {
    if (auto& file = report->file) file->remove_old();
  }
}

std::vector<Failure> ReportSet::take_failures() {
  std::vector<Failure> failures;
  for (const std::unique_ptr<Report>& report : reports_) report->take_failures(failures, errors_);
  const std::function<bool()>& has_output_failed = invocation_->has_output_failed;
  if (has_output_failed && has_output_failed() && !std::exchange(has_noted_output_failure_, true))
    failures.push_back(unforgivable_failure(Failure::Kind::framework, "the standard output could not be written"));
  return failures;
}

bool ReportSet::finish_next(const RunFinished& last_event, bool is_after_crash) {
  if (finished_ == reports_.size()) return false;
  reports_[finished_++]->finish(last_event, is_after_crash);
  return true;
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
    try {
      platform::AtomicFile(file).remove_old();
    } catch (const Error& refusal) {
      invocation.err.write("warning: an old report stays in place: " + escape_for_one_line(refusal.what()) + '\n');
    }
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
