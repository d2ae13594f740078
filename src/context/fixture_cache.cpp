#include "context/fixture_cache.hpp"

#include <argosy/detail/message.hpp>

#include <optional>
#include <vector>

#include "check/exceptions.hpp"
#include "context/build.hpp"
#include "context/map_state.hpp"
#include "scope/borrowed_threads.hpp"
#include "scope/observers.hpp"
#include "text/strings.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {

struct Fixture {
  Fixture(FixtureCache::Key identity, const std::string& description)
      : key(std::move(identity)), name(description), construction(description) {}

  FixtureCache::Key key;
  std::string name;
  Build construction;
  std::shared_ptr<Build> destruction;
  Box value;
  // The time limit of the step that made the fixture, which also applies to its destructor.
  std::optional<std::chrono::nanoseconds> limit;
  bool owes_teardown = false;
  std::size_t leases = 0;
  // True once the fixture is no longer handed out, because it failed, was marked dirty or is being evicted.
  bool retired = false;
  std::optional<std::list<std::shared_ptr<Fixture>>::iterator> idle_at;
  // The fixtures that this one asked for while it was made. It holds a lease on each.
  std::vector<std::shared_ptr<Fixture>> uses;
  std::vector<Fixture*> users;
};

namespace {

thread_local Fixture* being_built = nullptr;

Teardown teardown_of(const Fixture& fixture) { return {std::string(run_id), Step::engine_end, fixture.name}; }

void destroy_value(Fixture& fixture) {
  if (fixture.value.get() == nullptr) return;
  destroy_fixture_for_the_run(fixture.name, fixture.limit, [&] {
    const Info info("while destroying " + fixture.name);
    try {
      fixture.value.reset();
    } catch (...) {
      record_current_exception();
    }
  });
  if (fixture.owes_teardown) note_teardown(teardown_of(fixture), false);
}

// Returns false if a check failed in `make`.
bool make_value(Fixture& fixture, bool has_destructor, FunctionRef<Box()> make) {
  const FixtureMaking making(fixture.name);
  fixture.limit = making.limit();
  fixture.value = make();
  fixture.owes_teardown = has_destructor;
  if (has_destructor) note_teardown(teardown_of(fixture), true);
  return !making.has_failed();
}

}  // namespace

void* FixtureCache::lease(const Map& scope, const std::type_info& type, std::string_view name, bool has_destructor,
                          FunctionRef<Box()> make) {
  std::unique_lock lock(mutex_);
  const Key key{TypeKey(type), name};
  Shared& slot = current_[key];
  const bool is_new = slot == nullptr;
  if (is_new) slot = std::make_shared<Fixture>(key, "the shared " + type_name(type) + " " + in_quotes(name));
  const Shared fixture = slot;
  ++fixture->leases;
  if (const auto position = std::exchange(fixture->idle_at, std::nullopt)) idle_.erase(*position);
  lock.unlock();

  try {
    is_new ? build(fixture, has_destructor, make) : fixture->construction.wait();
  } catch (...) {
    release(fixture);
    throw;
  }

  if (being_built == nullptr) {
    add_lease(scope, [this, fixture] { release(fixture); });
  } else {
    lock.lock();
    being_built->uses.push_back(fixture);
    fixture->users.push_back(being_built);
    if (fixture->retired) retire(*being_built);
  }
  return fixture->value.get();
}

void FixtureCache::build(const Shared& fixture, bool has_destructor, FunctionRef<Box()> make) {
  Fixture* const outer = being_built;
  bool is_sound = false;
  const auto give_up = [&] {
    const std::lock_guard lock(mutex_);
    retire(*fixture);
  };
  try {
    // Evict first, and wait until any older fixture with this key is destroyed. An old fixture may hold a port that the
    // new one needs.
    destroy_surplus();
    std::vector<std::shared_ptr<Build>> predecessors;
    {
      const std::lock_guard lock(mutex_);
      for (const Shared& other : dying_) {
        if (other->key == fixture->key) predecessors.push_back(other->destruction);
      }
    }
    for (const std::shared_ptr<Build>& destruction : predecessors)
      wait_for_fixture_destructor([&] { destruction->wait(); });
    being_built = fixture.get();
    is_sound = make_value(*fixture, has_destructor, make);
  } catch (...) {
    being_built = outer;
    give_up();
    fixture->construction.fail();
    throw;
  }
  being_built = outer;
  if (is_sound) return fixture->construction.succeed();
  // After a failed CHECK in `make`, the test that made the fixture goes on with it, but no other test may get it.
  give_up();
  const std::string cause = latest_failure_here();
  fixture->construction.fail(cause.empty() ? "a check failed on one of its threads" : cause);
}

void FixtureCache::mark_dirty(const std::type_info& type, std::string_view name) {
  {
    const std::lock_guard lock(mutex_);
    const auto found = current_.find(Key{TypeKey(type), name});
    if (found == current_.end()) return;
    retire(*Shared(found->second));
  }
  destroy_surplus();
}

void FixtureCache::clear() {
  {
    const std::lock_guard lock(mutex_);
    capacity_ = 0;
  }
  destroy_surplus();
}

void FixtureCache::release(const Shared& fixture) {
  {
    const std::lock_guard lock(mutex_);
    drop_lease(fixture);
  }
  destroy_surplus();
}

void FixtureCache::drop_lease(const Shared& fixture) {
  if (--fixture->leases == 0) fixture->idle_at = idle_.insert(fixture->retired ? idle_.begin() : idle_.end(), fixture);
}

void FixtureCache::retire(Fixture& fixture) {
  if (std::exchange(fixture.retired, true)) return;
  if (fixture.idle_at) idle_.splice(idle_.begin(), idle_, *fixture.idle_at);
  for (Fixture* user : fixture.users) retire(*user);
  current_.erase(fixture.key);
}

void FixtureCache::destroy_surplus() {
  std::unique_lock lock(mutex_);
  while (!idle_.empty() && (idle_.front()->retired || current_.size() > capacity_)) {
    const auto position = idle_.begin();
    const Shared& fixture = *position;
    fixture->idle_at.reset();
    dying_.splice(dying_.end(), idle_, position);
    retire(*fixture);
    fixture->destruction = std::make_shared<Build>("the end of " + fixture->name);
    lock.unlock();

    Fixture* const outer = std::exchange(being_built, nullptr);
    destroy_value(*fixture);
    being_built = outer;

    lock.lock();
    fixture->destruction->succeed();
    for (const Shared& used : std::exchange(fixture->uses, {})) {
      std::erase(used->users, fixture.get());
      drop_lease(used);
    }
    dying_.erase(position);
  }
}

}  // namespace argosy::detail
