#include "context/keyed.hpp"

#include <argosy/context.hpp>
#include <argosy/error.hpp>
#include <argosy/keyed.hpp>

#include <fmt/core.h>

#include <list>
#include <map>
#include <string>

#include "scope/scope_recorder.hpp"
#include "text/strings.hpp"

namespace argosy {
namespace {

template <class T>
struct Counted {
  explicit Counted(std::ptrdiff_t initial) : count(initial), object(initial) {}

  std::ptrdiff_t count;
  T object;
};

struct Keyed {
  std::mutex guard;
  std::map<std::string, std::mutex> mutexes;
  std::map<std::string, Counted<Semaphore>> semaphores;
  // The last are the present pass's.
  std::list<std::map<std::string, Counted<std::latch>>> latches{1};
};

// Never destroyed: a detached thread may use one while the process exits.
Keyed& keyed() {
  static auto* const all = new Keyed;
  return *all;
}

template <class T>
T& counted(std::map<std::string, Counted<T>>& objects, std::string_view function, std::string_view name,
           long long count) {
  if (count < 0 || count > T::max()) {
    throw Error(fmt::format("{}({}) cannot count {}", function, detail::in_quotes(name), count));
  }
  Counted<T>& entry = objects.try_emplace(std::string(name), count).first->second;
  if (entry.count == count) return entry.object;
  throw Error(fmt::format("{}({}) was made with {}, and is now asked for with {}", function, detail::in_quotes(name),
                          entry.count, count));
}

}  // namespace

void detail::renew_keyed_latches() {
  const std::lock_guard lock(keyed().guard);
  if (!keyed().latches.back().empty()) keyed().latches.emplace_back();
}

std::mutex& keyed_mutex(std::string_view name) {
  const std::lock_guard lock(keyed().guard);
  return keyed().mutexes[std::string(name)];
}

Semaphore& keyed_semaphore(std::string_view name, detail::Count permits) {
  const std::lock_guard lock(keyed().guard);
  return counted(keyed().semaphores, "keyed_semaphore", name, permits.value);
}

std::latch& keyed_latch(std::string_view name, detail::Count count) {
  const std::lock_guard lock(keyed().guard);
  std::latch& latch = counted(keyed().latches.back(), "keyed_latch", name, count.value);
  // Arriving at a spent latch would never return.
  const TestContext* test = detail::current_test();
  if (test != nullptr && test->attempt() > 1 && latch.try_wait()) {
    throw Error(fmt::format("keyed_latch({}) is spent, so a retry cannot use it", detail::in_quotes(name)));
  }
  return latch;
}

void Semaphore::acquire() {
  std::unique_lock lock(mutex_);
  released_.wait(lock, [this] { return permits_ > 0; });
  --permits_;
}

bool Semaphore::try_acquire() {
  const std::lock_guard lock(mutex_);
  if (permits_ == 0) return false;
  --permits_;
  return true;
}

void Semaphore::release(std::ptrdiff_t permits) {
  const std::lock_guard lock(mutex_);
  permits_ += permits;
  released_.notify_all();
}

}  // namespace argosy
