#include "context/fixture_cache.hpp"

#include <argosy/detail/message.hpp>

#include <optional>
#include <vector>

#include "check/exceptions.hpp"
#include "context/build.hpp"
#include "context/map_state.hpp"
#include "scope/scope_recorder.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

struct Fixture {
  Fixture(FixtureCache::Key identity, const std::string& description)
      : key(std::move(identity)), name(description), construction(description) {}

  FixtureCache::Key key;
  std::string name;
  Build construction;
  std::shared_ptr<Build> destruction;
  Box value;
  std::size_t leases = 0;
  // No longer handed out.
  bool retired = false;
  std::optional<std::list<std::shared_ptr<Fixture>>::iterator> idle_at;
  // It holds a lease on each of these.
  std::vector<std::shared_ptr<Fixture>> uses;
  std::vector<Fixture*> users;
};

namespace {

thread_local Fixture* being_built = nullptr;

void destroy_value(Fixture& fixture) {
  // Whichever test happens to evict a fixture is not to blame for it.
  on_behalf_of_the_run([&] {
    const Info info("while destroying " + fixture.name);
    try {
      fixture.value.reset();
    } catch (...) {
      record_current_exception();
    }
  });
}

}  // namespace

void* FixtureCache::lease(const Map& scope, const std::type_info& type, std::string_view name,
                          FunctionRef<Box()> make) {
  std::unique_lock lock(mutex_);
  const Key key{TypeKey(type), name};
  Shared& slot = current_[key];
  const bool mine = slot == nullptr;
  if (mine) slot = std::make_shared<Fixture>(key, "the shared " + type_name(type) + " " + in_quotes(name));
  const Shared fixture = slot;
  ++fixture->leases;
  if (const auto position = std::exchange(fixture->idle_at, std::nullopt)) idle_.erase(*position);
  lock.unlock();

  try {
    mine ? build(fixture, make) : fixture->construction.wait();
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

void FixtureCache::build(const Shared& fixture, FunctionRef<Box()> make) {
  Fixture* const outer = being_built;
  const std::size_t failures_before = failures_recorded_here();
  const auto give_up = [&] {
    const std::lock_guard lock(mutex_);
    retire(*fixture);
  };
  try {
    // Room first, and no forerunner half destroyed: it may hold the port that the new one needs.
    destroy_surplus();
    std::vector<std::shared_ptr<Build>> forerunners;
    {
      const std::lock_guard lock(mutex_);
      for (const Shared& other : dying_) {
        if (other->key == fixture->key) forerunners.push_back(other->destruction);
      }
    }
    for (const std::shared_ptr<Build>& destruction : forerunners) destruction->wait();
    being_built = fixture.get();
    fixture->value = make();
  } catch (...) {
    being_built = outer;
    give_up();
    fixture->construction.fail();
    throw;
  }
  being_built = outer;
  if (failures_recorded_here() == failures_before) return fixture->construction.succeed();
  // After a failed CHECK its own test goes on with it, but no other may.
  give_up();
  fixture->construction.fail(latest_failure_here());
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
