#include "cli/saved_runs.hpp"

#include <algorithm>

#include "events/saved_run.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

SavedRun read_saved_run(const std::string& file, FunctionRef<void(const Event&)> receive) {
  struct Reader final : Reporter {
    explicit Reader(FunctionRef<void(const Event&)> function) : receive(function) {}

    void on_event(const Event& event) override {
      run.record.on_event(event);
      if (const auto* last = event.as<RunFinished>()) {
        run.end.signal = last->signal;
        if (last->idle_patterns > 0)
          run.end.selection_errors.push_back(run.end.file + " is of a run in which a pattern matched no test");
      }
      receive(event);
    }

    FunctionRef<void(const Event&)> receive;
    SavedRun run;
  } reader(receive);
  reader.run.end.file = in_quotes(file);
  reader.run.end.is_cut_off = !replay_saved_run(file, reader);
  return std::move(reader.run);
}

Durations read_durations(const std::vector<std::string>& files, std::vector<std::string>& warnings) {
  Durations durations;
  const auto note = [&](const Subject& subject, const Timing& timing) {
    std::chrono::nanoseconds& longest = durations[id_of(subject)];
    longest = std::max(longest, timing.duration);
  };
  for (const std::string& file : files) {
    const SavedRun run = read_saved_run(file, [&](const Event& event) {
      if (const auto* scope = event.as<ScopeFinished>()) note(scope->subject, scope->timing);
      if (const auto* test = event.as<TestFinished>(); test != nullptr && test->attempts > 0)
        note(test->subject, test->timing);
    });
    if (run.end.is_cut_off) warnings.push_back(cut_off_text(file));
  }
  return durations;
}

}  // namespace argosy::detail
