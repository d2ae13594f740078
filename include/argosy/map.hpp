// The typed values that a context keeps for its scope.
#pragma once

#include <argosy/detail/box.hpp>
#include <argosy/detail/function_ref.hpp>

#include <string_view>

namespace argosy {
namespace detail {
struct Access;
class MapState;
}  // namespace detail

/// Holds values by name, or by their type alone. The map is thread-safe; the values are as safe as their own types.
/// A reference stays valid until the scope ends, even where its entry is replaced or erased. Then values and deferred
/// calls go, newest first.
class ARGOSY_DETAIL_API Map {
 public:
  Map() = default;
  Map(const Map&) = delete;
  Map& operator=(const Map&) = delete;
  Map(Map&&) = delete;
  Map& operator=(Map&&) = delete;
  ~Map();

  /// Stores a value under a name, in place of any other. A string literal becomes a std::string.
  template <class T>
  detail::Stored<T>& put(std::string_view key, T&& value) {
    return *static_cast<detail::Stored<T>*>(put_named(key, detail::store(static_cast<T&&>(value))));
  }

  /// Throws an Error where the key is missing or holds another type.
  template <class T>
  [[nodiscard]] T& get(std::string_view key) const {
    return *static_cast<T*>(get_named(key, typeid(T)));
  }

  /// Null where the key is missing. Throws an Error where it holds another type.
  template <class T>
  [[nodiscard]] T* find(std::string_view key) const {
    return static_cast<T*>(find_named(key, typeid(T)));
  }

  /// Stores what `make()` returns where the key is missing. It runs once, however many threads ask, and may use the
  /// map.
  template <class T, class Make>
  T& get_or_create(std::string_view key, Make&& make) {
    return *static_cast<T*>(create_named(key, typeid(T), [&] { return detail::Box::make_from<T>(make); }));
  }

  /// Whether a value of any type has this name.
  [[nodiscard]] bool contains(std::string_view key) const;
  /// Forgets the name, and tells whether it was known. The value lives until the scope ends.
  bool erase(std::string_view key);

  /// Builds the map's T, in place of any other. It fills parameters of that type.
  template <class T, class... Parameters>
  T& emplace(Parameters&&... parameters) {
    return *static_cast<T*>(put_typed(detail::Box::make<T>(static_cast<Parameters&&>(parameters)...)));
  }

  /// The T that was emplaced. Throws an Error where there is none.
  template <class T>
  [[nodiscard]] T& get() const {
    return *static_cast<T*>(get_typed(typeid(T)));
  }

  /// The T that was emplaced, or null.
  template <class T>
  [[nodiscard]] T* find() const {
    return static_cast<T*>(find_typed(typeid(T)));
  }

  /// Whether a T was emplaced.
  template <class T>
  [[nodiscard]] bool contains() const {
    return find_typed(typeid(T)) != nullptr;
  }

  /// Forgets the T that was emplaced, and tells whether there was one. It lives until the scope ends.
  template <class T>
  bool erase() {
    return erase_typed(typeid(T));
  }

 private:
  friend struct detail::Access;

  void* put_named(std::string_view key, detail::Box value);
  [[nodiscard]] void* get_named(std::string_view key, const std::type_info& type) const;
  [[nodiscard]] void* find_named(std::string_view key, const std::type_info& type) const;
  void* create_named(std::string_view key, const std::type_info& type, detail::FunctionRef<detail::Box()> make);
  void* put_typed(detail::Box value);
  [[nodiscard]] void* get_typed(const std::type_info& type) const;
  [[nodiscard]] void* find_typed(const std::type_info& type) const;
  bool erase_typed(const std::type_info& type);

  // Made on first use, so that a test which leaves its map alone allocates nothing.
  mutable detail::MapState* state_ = nullptr;
};

}  // namespace argosy
