#include "cli/saved_runs.hpp"

#include <algorithm>
#include <set>

#include "events/saved_run.hpp"
#include "report/result.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::string cut_off(const std::string& file) { return in_quotes(file) + " is cut off: only its whole lines were read"; }

template <class Function>
void read_each(const std::vector<std::string>& files, std::vector<std::string>& warnings, Function function) {
  struct Receiver final : Reporter {
    explicit Receiver(Function& target) : receive(&target) {}
    void on_event(const Event& event) override { (*receive)(event); }
    Function* receive;
  } receiver(function);
  for (const std::string& file : files) {
    if (!replay_saved_run(file, receiver)) warnings.push_back(cut_off(file));
  }
}

// `id` has names and no wildcards, but may lack segments.
std::optional<std::string> intersect(const std::string& id, const Pattern& pattern) {
  const OwnedSubject owned(id);
  const Subject subject = owned.view();
  if (subject.class_name.empty()) return pattern.text;
  const auto agrees = [](const std::optional<Glob>& glob, std::optional<std::string_view> name) {
    return !glob || !name || glob->matches(*name);
  };
  if (!pattern.class_name.matches(subject.class_name) || !agrees(pattern.test, subject.test) ||
      !agrees(pattern.argument, subject.argument))
    return std::nullopt;
  const std::vector<std::string_view> wanted = split_segments(pattern.text);
  const auto segment = [&](std::optional<std::string_view> name, std::size_t position) {
    return name ? escape_name(*name) : std::string(position < wanted.size() ? wanted[position] : "*");
  };
  return escape_name(subject.class_name) + "/" + segment(subject.test, 1) + "/" + segment(subject.argument, 2);
}

class Merger final : public Reporter {
 public:
  explicit Merger(EventBus& bus) : bus_(&bus) {}

  void add(const std::string& file) {
    thread_offset_ = threads_;
    file_ = &file;
    if (replay_saved_run(file, *this)) return;
    if (!started_) start({});
    bus_->publish(Warning{cut_off(file)});
    fail(cut_off(file) + ", so results may be missing");
  }

  void finish() { bus_->publish(RunFinished{bus_->totals(), duration_}); }

  void on_event(const Event& event) override { dispatch(event, *this); }

  void on(const RunStarted& event) {
    if (!started_) start(event);
  }

  void on(const RunFinished& event) {
    duration_ = std::max(duration_, event.duration);
    if (event.signal != 0) fail(in_quotes(*file_) + " is of a run that was interrupted");
  }

  // Each run keeps its own times, on threads of its own.
  template <class Kind>
  void on(const Kind& event) {
    Kind moved = event;
    if constexpr (requires { moved.timing; }) {
      moved.timing.thread += thread_offset_;
      threads_ = std::max(threads_, moved.timing.thread);
      duration_ = std::max(duration_, moved.timing.start + moved.timing.duration);
    }
    bus_->publish(moved);
  }

 private:
  void start(const RunStarted& event) {
    started_ = true;
    bus_->publish(event);
  }

  void fail(std::string message) {
    const Failure failure{Failure::Kind::setup, {}, std::move(message)};
    bus_->publish(HookFailed{{}, Step::engine_end, {&failure, 1}, {}, {}});
  }

  EventBus* bus_;
  const std::string* file_ = nullptr;
  bool started_ = false;
  std::size_t threads_ = 0;
  std::size_t thread_offset_ = 0;
  std::chrono::nanoseconds duration_{};
};

}  // namespace

std::vector<Pattern> failed_patterns(const std::vector<std::string>& files, const std::vector<Pattern>& wanted,
                                     std::vector<std::string>& warnings) {
  std::set<std::string> ids;
  std::set<std::string> hooks;
  std::set<std::string> blockers;
  read_each(files, warnings, [&](const Event& event) {
    const std::optional<Result> result = Result::of(event);
    if (!result || (result->status != Status::failed && result->blocked_by.empty())) return;
    (result->hook ? hooks : ids).insert(result->id());
    blockers.emplace(result->blocked_by);
  });
  // A hook that blocked nothing, such as a teardown, is rerun with the tests below it.
  std::set_difference(hooks.begin(), hooks.end(), blockers.begin(), blockers.end(), std::inserter(ids, ids.end()));
  std::vector<Pattern> patterns;
  for (const std::string& id : ids) {
    if (wanted.empty()) patterns.emplace_back(id);
    for (const Pattern& pattern : wanted) {
      if (const std::optional<std::string> both = intersect(id, pattern)) patterns.emplace_back(*both);
    }
  }
  return patterns;
}

Durations read_durations(const std::vector<std::string>& files, std::vector<std::string>& warnings) {
  Durations durations;
  const auto note = [&](const Subject& subject, const Timing& timing) {
    std::chrono::nanoseconds& longest = durations[id_of(subject)];
    longest = std::max(longest, timing.duration);
  };
  read_each(files, warnings, [&](const Event& event) {
    if (const auto* scope = event.as<ScopeFinished>()) note(scope->subject, scope->timing);
    if (const auto* test = event.as<TestFinished>(); test != nullptr && test->attempts > 0)
      note(test->subject, test->timing);
  });
  return durations;
}

void merge_runs(const std::vector<std::string>& files, EventBus& bus) {
  Merger merger(bus);
  for (const std::string& file : files) merger.add(file);
  merger.finish();
}

}  // namespace argosy::detail
