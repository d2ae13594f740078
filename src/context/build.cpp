#include "context/build.hpp"

#include <argosy/error.hpp>

#include <algorithm>
#include <exception>
#include <mutex>
#include <vector>

#include "check/exceptions.hpp"
#include "scope/recording.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

// One thread, with the builds that it is doing and the one that it is waiting for.
struct Builder {
  // A build can start another, and the outermost comes first.
  std::vector<const Build*> building;
  const Build* awaited = nullptr;
};

namespace {

std::mutex builds_mutex;
thread_local Builder this_builder;

}  // namespace

Build::Build(std::string name) : name_(std::move(name)), builder_(&this_builder) {
  const std::lock_guard lock(builds_mutex);
  builder_->building.push_back(this);
}

void Build::succeed() { end(std::nullopt); }

void Build::fail(std::string cause) { end(StepEnded{false, std::move(cause)}); }

void Build::fail() {
  if (!std::current_exception()) return fail("the thread that built it was ended");
  try {
    throw;
  } catch (const StepEnded& ended) {
    end(ended);
  } catch (const Error& error) {
    fail(error.what());
  } catch (...) {
    fail("threw " + describe_current_exception());
  }
}

void Build::end(std::optional<StepEnded> failure) {
  const std::lock_guard lock(builds_mutex);
  std::erase(builder_->building, this);
  builder_ = nullptr;
  failure_ = std::move(failure);
  ended_.notify_all();
}

void Build::wait() {
  std::unique_lock lock(builds_mutex);
  if (const std::optional<std::string> cycle = cycle_through(this_builder)) {
    throw Error("these need each other in a cycle: " + *cycle);
  }
  this_builder.awaited = this;
  ended_.wait(lock, [this] { return builder_ == nullptr; });
  this_builder.awaited = nullptr;
  if (!failure_) return;
  const StepEnded failure = *failure_;
  lock.unlock();
  if (!failure.skipped || !record_skip(failure.cause)) throw Error(name_ + " could not be built: " + failure.cause);
  end_step_with(failure);
}

std::optional<std::string> Build::cycle_through(const Builder& waiter) const {
  std::vector<std::string> names;
  for (const Build* build = this; build != nullptr && build->builder_ != nullptr; build = build->builder_->awaited) {
    const std::vector<const Build*>& stack = build->builder_->building;
    for (auto inner = std::find(stack.begin(), stack.end(), build); inner != stack.end(); ++inner)
      names.push_back((*inner)->name_);
    if (build->builder_ == &waiter) return join(names, " -> ") + " -> " + name_;
  }
  return std::nullopt;
}

}  // namespace argosy::detail
