#include "cli/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "cli/saved_runs.hpp"
#include "events/saved_run.hpp"
#include "results/outcome.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

class Merger {
 public:
  explicit Merger(EventBus& bus) : bus_(&bus) {}

  void add(const std::string& file) {
    std::error_code error;
    if (!files_.insert(std::filesystem::weakly_canonical(file, error)).second && !error)
      return fail(in_quotes(file) + " is given more than once");
    thread_offset_ = threads_;
    file_ = &file;
    is_repeated_shard_ = false;
    pass_ = 1;
    const SavedRun run = read_saved_run(file, [&](const Event& event) {
      if (!is_repeated_shard_) dispatch(event, *this);
      if (!is_repeated_shard_ && event.as<Warning>() == nullptr) agreement_.on_event(event);
    });
    if (!has_started_) start({});
    if (run.end.is_cut_off) bus_->publish(Warning{cut_off_text(file)});
    if (is_repeated_shard_) return;
    for (const ImpliedFailure& implied : decide(run.record, run.end).implied_failures) bus_->publish(implied.event());
  }

  RunFinished finish() {
    AgreementFindings agreement = agreement_.compare();
    for (const std::string& warning : agreement.warnings) bus_->publish(Warning{warning});
    for (Disagreement& difference : agreement.differences) bus_->publish(implied_by(std::move(difference)).event());
    for (const auto& [key, shards] : splits_) check_shards(key.first, key.second, shards);
    return last_event_;
  }

  void on(const RunStarted& event) {
    if (!has_started_) start({event.program, event.command, event.started_at, event.seed});
    shards_ = event.shards > 0 ? &splits_[{std::string(event.program), event.shards}] : nullptr;
    is_repeated_shard_ = shards_ != nullptr && !shards_->seen.insert(event.shard).second;
    // Counting both would double the totals, and silently choosing one might hide the other's failures.
    if (is_repeated_shard_) {
      fail(fmt::format("shard {}/{} of {} is given more than once, so the results in {} are left out", event.shard,
                       event.shards, event.program, in_quotes(*file_)));
    }
  }

  void on(const RunFinished& event) {
    last_event_.duration = std::max(last_event_.duration, event.duration);
    last_event_.narrows_arguments = last_event_.narrows_arguments || event.narrows_arguments;
    if (shards_ != nullptr && event.split) shards_->digests.insert(*event.split);
  }

  // Many runs of one program have the same warnings. What one run could not compare, the merge finds out for itself.
  void on(const Warning& event) {
    if (!is_about_missing_comparison(event.message) && warnings_.emplace(event.message).second) publish(event);
  }

  void on(const PassStarted& event) {
    pass_ = event.pass;
    publish(event);
  }

  // Each shard that never learned the arguments of a class reports the same blocked tests. They count once.
  void on(const TestFinished& event) {
    const bool may_be_repeated = shards_ != nullptr && !event.blocked_by.empty() && !event.subject.argument;
    if (may_be_repeated && !shards_->blocked_tests.emplace(pass_, id_of(event.subject)).second)
      return bus_->publish(TestsExpected{-1});
    publish(event);
  }

  template <class Kind>
  void on(const Kind& event) {
    publish(event);
  }

 private:
  // Each run keeps its own times, and gets thread numbers that no other run has.
  template <class Kind>
  void publish(const Kind& event) {
    Kind moved = event;
    if constexpr (requires { moved.timing; }) {
      moved.timing.thread += thread_offset_;
      threads_ = std::max(threads_, moved.timing.thread);
      last_event_.duration = std::max(last_event_.duration, moved.timing.start + moved.timing.duration);
    }
    bus_->publish(moved);
  }

  struct Shards {
    std::set<std::size_t> seen;
    std::set<std::uint64_t> digests;
    // The blocked tests that have no argument in their ids, each with the number of its pass.
    std::set<std::pair<std::size_t, std::string>> blocked_tests;
  };

  void check_shards(const std::string& program, std::size_t count, const Shards& shards) {
    constexpr std::size_t most_named = 20;
    std::vector<std::string> missing;
    for (std::size_t shard = 1; shard <= count && missing.size() <= most_named; ++shard) {
      if (!shards.seen.contains(shard))
        missing.push_back(missing.size() < most_named ? fmt::format("{}/{}", shard, count) : "more");
    }
    if (!missing.empty())
      fail(fmt::format("{} of {} {} missing", (missing.size() == 1 ? "shard " : "shards ") + join(missing, ", "),
                       program, missing.size() == 1 ? "is" : "are"));
    if (shards.digests.size() > 1) {
      fail(fmt::format(
          "the shards of {} did not split the same tests in the same way, so some may not have run: they need the "
          "same selection, the same arguments and the same --durations-from",
          program));
    }
  }

  void start(const RunStarted& event) {
    has_started_ = true;
    bus_->publish(event);
  }

  void fail(std::string message) {
    const Outcome outcome = failed_outcome({Failure::Kind::framework, {}, std::move(message)});
    bus_->publish(hook_event({}, Step::engine_end, outcome));
  }

  EventBus* bus_;
  const std::string* file_ = nullptr;
  std::set<std::filesystem::path> files_;
  // The shards that have been seen, by the name of the program and the number of shards.
  std::map<std::pair<std::string, std::size_t>, Shards> splits_;
  Shards* shards_ = nullptr;
  AgreementRecord agreement_;
  bool is_repeated_shard_ = false;
  std::size_t pass_ = 1;
  bool has_started_ = false;
  std::size_t threads_ = 0;
  std::size_t thread_offset_ = 0;
  RunFinished last_event_;
  std::set<std::string> warnings_;
};

}  // namespace

RunFinished merge_runs(const std::vector<std::string>& files, EventBus& bus) {
  Merger merger(bus);
  for (const std::string& file : files) merger.add(file);
  return merger.finish();
}

}  // namespace argosy::detail
