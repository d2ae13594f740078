#include "cli/saved_runs.hpp"

#include <algorithm>
#include <set>

#include "events/saved_run.hpp"
#include "report/result.hpp"

namespace argosy::detail {
namespace {

template <class Function>
void read_each(const std::vector<std::string>& files, std::vector<std::string>& warnings, Function function) {
  struct Receiver final : Reporter {
    explicit Receiver(Function& target) : receive(&target) {}
    void on_event(const Event& event) override { (*receive)(event); }
    Function* receive;
  } receiver(function);
  for (const std::string& file : files) {
    if (!replay_saved_run(file, receiver)) warnings.push_back(cut_off_text(file));
  }
}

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
      const OwnedSubject subject(id);
      if (subject.view().class_name.empty()) {
        patterns.push_back(pattern);
      } else if (pattern.admits(subject.view())) {
        patterns.emplace_back(pattern.narrowed_to(subject.view()));
      }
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

}  // namespace argosy::detail
