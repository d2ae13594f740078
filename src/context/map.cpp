#include <argosy/error.hpp>
#include <argosy/map.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "context/access.hpp"
#include "context/build.hpp"
#include "context/map_state.hpp"
#include "text/strings.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy {
namespace detail {

/// The contents of a Map. `named` and `typed` only point to the values, and `owned` owns them. Replacing or erasing an
/// entry therefore leaves its value alive until the scope ends.
class MapState {
 public:
  struct Slot {
    void* value;
    const std::type_info* type;
  };

  struct Owned {
    Box box;
    std::optional<std::string> key;
    void (*call)(void*) = nullptr;
  };

  std::mutex mutex;
  std::map<std::string, Slot, std::less<>> named;
  std::vector<Slot> typed;
  std::map<std::string, std::shared_ptr<Build>, std::less<>> building;
  std::vector<Owned> owned;
  std::vector<std::function<void()>> leases;
  bool has_deferred_calls = false;
  // This index lets a parameter be filled without searching all the named values.
  std::map<TypeKey, std::set<std::string>> names_by_type;

  bool erase(const std::string& key) {
    const auto found = named.find(key);
    if (found == named.end()) return false;
    names_by_type[TypeKey(*found->second.type)].erase(key);
    named.erase(found);
    return true;
  }

  void* put(std::string_view key, Box box) {
    void* value = box.get();
    erase(std::string(key));
    named.emplace(key, Slot{value, &box.type()});
    names_by_type[TypeKey(box.type())].emplace(key);
    owned.push_back({std::move(box), std::string(key)});
    return value;
  }

  [[nodiscard]] void* find(std::string_view key, const std::type_info& type) const {
    const auto found = named.find(key);
    if (found == named.end()) return nullptr;
    if (same_type(*found->second.type, type)) return found->second.value;
    throw Error(fmt::format("the map's value {} has the type {}, but was read as {}", in_quotes(key),
                            type_name(*found->second.type), type_name(type)));
  }

  [[nodiscard]] void* find(const std::type_info& type) const {
    for (const Slot& slot : typed) {
      if (same_type(*slot.type, type)) return slot.value;
    }
    return nullptr;
  }

  bool erase(const std::type_info& type) {
    return std::erase_if(typed, [&](const Slot& slot) { return same_type(*slot.type, type); }) > 0;
  }

  [[nodiscard]] std::string contents() const {
    constexpr std::size_t max_entries = 12;
    std::vector<std::string> entries;
    entries.reserve(max_entries + 1);
    for (const Slot& slot : typed) entries.push_back(type_name(*slot.type));
    for (const auto& [key, slot] : named) {
      entries.push_back(entries.size() < max_entries ? fmt::format("{} ({})", in_quotes(key), type_name(*slot.type))
                                                     : "...");
      if (entries.size() > max_entries) break;
    }
    return entries.empty() ? "it is empty" : "it has " + join(entries, ", ");
  }
};

namespace {

MapState* state_if_used(const Map& map) { return std::atomic_ref(Access::state(map)).load(std::memory_order_acquire); }

// Locks the state of a map, and creates the state first if the map has not been used yet.
class LockedState {
 public:
  explicit LockedState(const Map& map) : state_(state_if_used(map)) {
    if (state_ == nullptr) {
      auto fresh = std::make_unique<MapState>();
      if (std::atomic_ref(Access::state(map)).compare_exchange_strong(state_, fresh.get())) state_ = fresh.release();
    }
    lock_ = std::unique_lock(state_->mutex);
  }

  MapState* operator->() const { return state_; }

 private:
  MapState* state_;
  std::unique_lock<std::mutex> lock_;
};

// Calls `look` with the state of the map, and then with those of the maps that show through it, until it finds
// something.
template <class Look>
auto find_outwards(const Map& map, Look look) {
  const auto found = look(LockedState(map));
  const Map* outer = Access::outer(map);
  if (found || outer == nullptr) return found;
  return find_outwards(*outer, look);
}

std::string contents_of(const Map& map) {
  const std::string own = LockedState(map)->contents();
  const Map* outer = Access::outer(map);
  return outer == nullptr ? own : own + "; from the outer class, " + contents_of(*outer);
}

void* own_value_of_type(const LockedState& state, const std::type_info& type) {
  if (void* value = state->find(type)) return value;
  const auto found = state->names_by_type.find(TypeKey(type));
  if (found == state->names_by_type.end() || found->second.empty()) return nullptr;
  const std::set<std::string>& names = found->second;
  if (names.size() == 1) return state->find(*names.begin(), type);
  throw Error(fmt::format("cannot fill a parameter of type {}: both {} and {} in one map have that type",
                          type_name(type), in_quotes(*names.begin()), in_quotes(*std::next(names.begin()))));
}

}  // namespace

void show_through(const Map& outer, const Map& map) { Access::outer(map) = &outer; }

void defer_in(const Map& map, Box function, void (*call)(void*)) {
  const LockedState state(map);
  state->has_deferred_calls = true;
  state->owned.push_back({std::move(function), std::nullopt, call});
}

void add_lease(const Map& map, std::function<void()> end) { LockedState(map)->leases.push_back(std::move(end)); }

bool end_newest_lease(const Map& map) {
  std::function<void()> end;
  {
    const LockedState state(map);
    if (state->leases.empty()) return false;
    end = std::move(state->leases.back());
    state->leases.pop_back();
  }
  end();
  return true;
}

bool is_used(const Map& map) { return state_if_used(map) != nullptr; }

bool has_deferred_calls(const Map& map) { return is_used(map) && LockedState(map)->has_deferred_calls; }

bool release_newest(const Map& map) {
  if (!is_used(map)) return false;
  MapState::Owned newest;
  {
    const LockedState state(map);
    if (state->owned.empty()) return false;
    newest = std::move(state->owned.back());
    state->owned.pop_back();
    // Remove the entry first, so that the destructor or the deferred function cannot find the value that is being
    // destroyed.
    const auto entry = newest.key ? state->named.find(*newest.key) : state->named.end();
    if (entry != state->named.end() && entry->second.value == newest.box.get()) state->erase(std::string(entry->first));
    std::erase_if(state->typed, [&](const MapState::Slot& slot) { return slot.value == newest.box.get(); });
  }
  if (newest.call != nullptr) newest.call(newest.box.get());
  newest.box.reset();
  return true;
}

void* value_of_type(const Map& map, const std::type_info& type) {
  if (!is_used(map) && Access::outer(map) == nullptr) return nullptr;
  return find_outwards(map, [&](const LockedState& state) { return own_value_of_type(state, type); });
}

std::vector<const std::type_info*> types_in(const Map& map) {
  std::vector<const std::type_info*> types;
  if (const Map* outer = Access::outer(map)) types = types_in(*outer);
  if (!is_used(map)) return types;
  const LockedState state(map);
  for (const MapState::Slot& slot : state->typed) types.push_back(slot.type);
  for (const auto& entry : state->named) types.push_back(entry.second.type);
  return types;
}

}  // namespace detail

using detail::LockedState;

Map::~Map() { delete state_; }

bool Map::contains(std::string_view key) const {
  return detail::find_outwards(*this, [&](const LockedState& state) { return state->named.contains(key); });
}

bool Map::erase(std::string_view key) { return LockedState(*this)->erase(std::string(key)); }

void* Map::put_named(std::string_view key, detail::Box value) { return LockedState(*this)->put(key, std::move(value)); }

void* Map::find_named(std::string_view key, const std::type_info& type) const {
  return detail::find_outwards(*this, [&](const LockedState& state) { return state->find(key, type); });
}

void* Map::get_named(std::string_view key, const std::type_info& type) const {
  if (void* value = find_named(key, type)) return value;
  throw Error(fmt::format("the map has no value {}: {}", detail::in_quotes(key), detail::contents_of(*this)));
}

void* Map::create_named(std::string_view key, const std::type_info& type, detail::FunctionRef<detail::Box()> make) {
  if (void* value = outer_ != nullptr ? find_named(key, type) : nullptr) return value;
  const std::string name(key);
  std::shared_ptr<detail::Build> build;
  for (bool is_builder = false; !is_builder;) {
    {
      const LockedState state(*this);
      if (void* value = state->find(key, type)) return value;
      std::shared_ptr<detail::Build>& current = state->building[name];
      is_builder = current == nullptr;
      if (is_builder) current = std::make_shared<detail::Build>("the map's value " + detail::in_quotes(key));
      build = current;
    }
    if (!is_builder) build->wait();
  }
  void* value = nullptr;
  try {
    value = put_named(key, make());
  } catch (...) {
    LockedState(*this)->building.erase(name);
    build->fail();
    throw;
  }
  LockedState(*this)->building.erase(name);
  build->succeed();
  return value;
}

void* Map::put_typed(detail::Box value) {
  const LockedState state(*this);
  state->erase(value.type());
  state->typed.push_back({value.get(), &value.type()});
  state->owned.push_back({std::move(value), std::nullopt});
  return state->typed.back().value;
}

void* Map::find_typed(const std::type_info& type) const {
  return detail::find_outwards(*this, [&](const LockedState& state) { return state->find(type); });
}

void* Map::get_typed(const std::type_info& type) const {
  if (void* value = find_typed(type)) return value;
  throw Error(fmt::format("no {} was emplaced in the map: {}", detail::type_name(type), detail::contents_of(*this)));
}

bool Map::erase_typed(const std::type_info& type) { return LockedState(*this)->erase(type); }

}  // namespace argosy
