/// @file
/// The values that a context keeps until its scope ends.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/detail/box.hpp>
#include <argosy/detail/function_ref.hpp>

#include <string_view>

namespace argosy {
namespace detail {
struct Access;
class MapState;
}  // namespace detail

/// Holds values of any type for one scope, either under a name or under their type alone.
/// @code
/// context.map().emplace<Store>("a.db");  // stored under its type
/// context.map().put("user", "ada");      // stored under a name
///
/// Store& store = context.map().get<Store>();
/// const std::string& user = context.map().get<std::string>("user");
/// @endcode
/// The values also fill the parameters of hooks and tests. A value must be read as exactly the type that was stored:
/// there is no conversion, not even to a base class.
///
/// A reference to a value stays valid until the scope ends, even if the entry is replaced or erased. When the scope
/// ends, the values are destroyed and the functions of Context::defer() are called, together in the reverse order of
/// their addition.
///
/// In a nested class, the argument's map also shows the entries of the outer classes. A new entry hides an outer one
/// until the nested class ends, and erase() leaves outer entries alone.
///
/// All member functions are thread-safe. The map does not synchronise access to the values themselves.
/// @ingroup contexts
class ARGOSY_DETAIL_API Map {
 public:
  Map() = default;
  Map(const Map&) = delete;
  Map& operator=(const Map&) = delete;
  Map(Map&&) = delete;
  Map& operator=(Map&&) = delete;
  ~Map();

  /// Stores `value` under the name `key`, replacing any entry with that name. A C string is stored as a `std::string`.
  /// @return The stored value.
  /// @throws Error if `value` is a null C string.
  template <class T>
  detail::Stored<T>& put(std::string_view key, T&& value) {
    return *static_cast<detail::Stored<T>*>(put_named(key, detail::store(std::forward<T>(value))));
  }

  /// Returns the value that has the name `key`.
  /// @throws Error if there is no such value, or if its type is not `T`.
  template <class T>
  [[nodiscard]] T& get(std::string_view key) const {
    return *static_cast<T*>(get_named(key, detail::type_of<T>()));
  }

  /// Returns the value that has the name `key`, or null if there is no such value.
  /// @throws Error if the type of the value is not `T`.
  template <class T>
  [[nodiscard]] T* find(std::string_view key) const {
    return static_cast<T*>(find_named(key, detail::type_of<T>()));
  }

  /// Returns the value that has the name `key`. If there is none, first stores the result of `make()` under that name.
  ///
  /// If several threads ask concurrently, one calls `make` and the others wait for it. `make` may use the map. If
  /// `make` throws, nothing is stored and the exception is passed on.
  /// @throws Error if the type of an existing value is not `T`.
  template <class T, class Make>
  T& get_or_create(std::string_view key, Make&& make) {
    return *static_cast<T*>(create_named(key, detail::type_of<T>(), [&] { return detail::Box::make_from<T>(make); }));
  }

  /// Returns whether a value of any type has the name `key`.
  [[nodiscard]] bool contains(std::string_view key) const;

  /// Removes the entry with the name `key`, and returns whether there was one. The value itself is not destroyed until
  /// the scope ends.
  bool erase(std::string_view key);

  /// Constructs a `T` from `parameters` and stores it under its type, replacing any `T` that was emplaced before.
  /// @return The stored value.
  template <class T, class... Parameters>
  T& emplace(Parameters&&... parameters) {
    return *static_cast<T*>(put_typed(detail::Box::make<T>(std::forward<Parameters>(parameters)...)));
  }

  /// Returns the `T` that was stored with emplace().
  /// @throws Error if there is none.
  template <class T>
  [[nodiscard]] T& get() const {
    return *static_cast<T*>(get_typed(detail::type_of<T>()));
  }

  /// Returns the `T` that was stored with emplace(), or null if there is none.
  template <class T>
  [[nodiscard]] T* find() const {
    return static_cast<T*>(find_typed(detail::type_of<T>()));
  }

  /// Returns whether a `T` was stored with emplace().
  template <class T>
  [[nodiscard]] bool contains() const {
    return find_typed(detail::type_of<T>()) != nullptr;
  }

  /// Removes the entry of the `T` that was stored with emplace(), and returns whether there was one. The value itself
  /// is not destroyed until the scope ends.
  template <class T>
  bool erase() {
    return erase_typed(detail::type_of<T>());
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

  // The state is created on first use, so that a test that does not use its map allocates nothing.
  mutable detail::MapState* state_ = nullptr;
  // In a nested class, the map of the enclosing scope, whose entries show through.
  mutable const Map* outer_ = nullptr;
};

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
