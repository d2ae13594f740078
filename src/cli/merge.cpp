#include "cli/merge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "events/saved_run.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

class Merger final : public Reporter {
 public:
  explicit Merger(EventBus& bus) : bus_(&bus) {}

  void add(const std::string& file) {
    thread_offset_ = threads_;
    file_ = &file;
    if (replay_saved_run(file, *this)) return;
    if (!started_) start({});
    bus_->publish(Warning{cut_off_text(file)});
    fail(cut_off_text(file) + ", so results may be missing");
  }

  void finish() {
    for (const auto& [key, shards] : splits_) check_shards(key.first, key.second, shards);
    bus_->publish(RunFinished{bus_->totals(), duration_});
  }

  void on_event(const Event& event) override { dispatch(event, *this); }

  void on(const RunStarted& event) {
    shards_ = event.shards > 0 ? &splits_[{std::string(event.program), event.shards}] : nullptr;
    if (shards_ != nullptr && !shards_->seen.insert(event.shard).second)
      bus_->publish(
          Warning{fmt::format("shard {}/{} of {} is given more than once", event.shard, event.shards, event.program)});
    if (!started_) start({event.program, event.command, event.started_at, event.seed});
  }

  void on(const RunFinished& event) {
    duration_ = std::max(duration_, event.duration);
    if (shards_ != nullptr && event.split) shards_->digests.insert(*event.split);
    if (event.idle_patterns > 0) fail(in_quotes(*file_) + " is of a run in which a pattern matched no test");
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
  struct Shards {
    std::set<std::size_t> seen;
    std::set<std::uint64_t> digests;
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
    started_ = true;
    bus_->publish(event);
  }

  void fail(std::string message) {
    const Failure failure{Failure::Kind::framework, {}, std::move(message)};
    bus_->publish(HookFailed{{}, Step::engine_end, {&failure, 1}, {}, {}});
  }

  EventBus* bus_;
  const std::string* file_ = nullptr;
  // By program and count.
  std::map<std::pair<std::string, std::size_t>, Shards> splits_;
  Shards* shards_ = nullptr;
  bool started_ = false;
  std::size_t threads_ = 0;
  std::size_t thread_offset_ = 0;
  std::chrono::nanoseconds duration_{};
};

}  // namespace

void merge_runs(const std::vector<std::string>& files, EventBus& bus) {
  Merger merger(bus);
  for (const std::string& file : files) merger.add(file);
  merger.finish();
}

}  // namespace argosy::detail
