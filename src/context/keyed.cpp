#include "context/keyed.hpp"

#include <argosy/context.hpp>
#include <argosy/error.hpp>
#include <argosy/keyed.hpp>

#include <fmt/format.h>

#include <list>
#include <map>
#include <set>
#include <string>

#include "scope/observers.hpp"
#include "scope/recording.hpp"
#include "text/strings.hpp"

namespace argosy {
namespace {

template <class T>
struct Counted {
  explicit Counted(std::ptrdiff_t initial) : count(initial), object(initial) {}

  std::ptrdiff_t count;
  T object;
};

// Remembers who has asked for a latch, to recognise one that was meant for a single argument.
class LatchUsers {
 public:
  void add(const std::optional<detail::OwnedSubject>& user) {
    if (!user || !user->view().argument) {
      all_in_one_argument_ = false;
      return;
    }
    const Subject subject = user->view();
    const std::string argument = id_of({subject.class_name, {}, subject.argument});
    if (steps_.empty()) argument_ = argument;
    all_in_one_argument_ = all_in_one_argument_ && argument == argument_;
    if (all_in_one_argument_) steps_.insert(id_of({subject.class_name, subject.test, {}}));
  }

  // Returns the id of the argument whose steps have met at the latch, if `user` is one of those steps and now runs for
  // a different argument. A latch of 1 with a single user is no meeting: another argument may just wait for it.
  [[nodiscard]] std::optional<std::string> other_argument(const Subject& user, long long count) const {
    const bool is_a_meeting = all_in_one_argument_ && (count > 1 || steps_.size() > 1);
    if (!is_a_meeting || !user.argument || !steps_.contains(id_of({user.class_name, user.test, {}})) ||
        id_of({user.class_name, {}, user.argument}) == argument_)
      return std::nullopt;
    return argument_;
  }

 private:
  bool all_in_one_argument_ = true;
  std::string argument_;
  std::set<std::string> steps_;
};

struct Keyed {
  std::mutex guard;
  std::map<std::string, std::mutex> mutexes;
  std::map<std::string, Counted<Semaphore>> semaphores;
  // Each pass has its own latches, and the last element belongs to the current pass.
  std::list<std::map<std::string, Counted<std::latch>>> latches{1};
  std::map<std::string, LatchUsers> latch_users;
  std::set<std::string> broken_latches;
};

// The objects are never destroyed, because a detached thread may use one while the process exits.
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
  keyed().latch_users.clear();
}

void detail::set_broken_latches(const std::vector<std::string>& names) {
  const std::lock_guard lock(keyed().guard);
  keyed().broken_latches = {names.begin(), names.end()};
}

std::mutex& keyed_mutex(std::string_view name) {
  const std::lock_guard lock(keyed().guard);
  return keyed().mutexes[std::string(name)];
}

Semaphore& keyed_semaphore(std::string_view name, detail::Count permits) {
  const std::lock_guard lock(keyed().guard);
  return counted(keyed().semaphores, "keyed_semaphore", name, permits.value);
}

// Each of the errors here stands in for a wait that would never end.
std::latch& keyed_latch(std::string_view name, detail::Count count) {
  const TestContext* test = detail::current_test();
  const std::optional<detail::OwnedSubject> user = detail::current_subject();
  detail::note_latch(name);
  const auto error = [&](const std::string& problem) {
    return Error(fmt::format("keyed_latch({}) {}", detail::in_quotes(name), problem));
  };

  const std::lock_guard lock(keyed().guard);
  std::latch& latch = counted(keyed().latches.back(), "keyed_latch", name, count.value);
  if (test != nullptr && keyed().broken_latches.contains(std::string(name)))
    throw error("was in use in a process that was lost, and the other tests that use it will not all run again");
  LatchUsers& users = keyed().latch_users[std::string(name)];
  if (latch.try_wait() && count.value > 0) {
    if (test != nullptr && test->attempt() > 1) throw error("is spent, so a retry cannot use it");
    if (const auto argument = user ? users.other_argument(user->view(), count.value) : std::nullopt)
      throw error("is spent, since " + *argument + " has used it: put the argument's name into the latch's name");
  }
  users.add(user);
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
