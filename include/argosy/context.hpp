// The four contexts: what a step knows of the run, its class, its argument and its test.
#pragma once

#include <argosy/config.hpp>
#include <argosy/map.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace argosy {
namespace detail {
struct EngineServices;
struct ClassFacts;
struct TestFacts;
struct SuppliedArgument;
}  // namespace detail

/// One of the things that a class's tests run against. A class with no supplier has one, with no name and no payload.
class ARGOSY_DETAIL_API Argument {
 public:
  explicit Argument(const detail::SuppliedArgument& supplied) : supplied_(&supplied) {}

  /// Unique within the class.
  [[nodiscard]] const std::string& name() const;
  /// Its place in what the supplier returned, from 0, whatever is selected or shuffled.
  [[nodiscard]] std::size_t index() const;

  /// The payload. Throws an Error where it is no T.
  template <class T>
  [[nodiscard]] T& as() const {
    return *static_cast<T*>(payload(typeid(T)));
  }

 private:
  friend struct detail::Access;

  [[nodiscard]] void* payload(const std::type_info& type) const;

  const detail::SuppliedArgument* supplied_;
};

/// What all contexts offer. Any thread may use a context until its scope ends.
class ARGOSY_DETAIL_API Context {
 public:
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  Context(Context&&) = delete;
  Context& operator=(Context&&) = delete;

  /// The values of this scope.
  [[nodiscard]] Map& map() const { return map_; }
  /// The user's own settings.
  [[nodiscard]] const Config& config() const;

  /// Whether the running step should return early: it is past its time limit, or it is no teardown and the run has been
  /// interrupted. A step that has been told so never counts as passed.
  [[nodiscard]] bool should_stop() const;
  /// 0 in the runner's own process, and from 1 in workers. No two live processes of a run have the same.
  [[nodiscard]] std::size_t worker_number() const;

  /// Calls `function()` when the scope ends, after its teardown hook and in one order with the map's values.
  template <class Function>
  void defer(Function&& function) const {
    using Kept = std::decay_t<Function>;
    static_assert(std::is_invocable_v<Kept&>, "defer takes a function with no parameters");
    defer_call(detail::Box::make<Kept>(static_cast<Function&&>(function)),
               [](void* kept) { static_cast<void>((*static_cast<Kept*>(kept))()); });
  }

  /// The fixture that the whole run shares under this type and key, leased until this scope ends. Where there is none,
  /// `make()` builds it, once, however many ask. What `make` asks for in turn outlives the fixture.
  template <class T, class Make>
  T& shared(std::string_view key, Make&& make) const {
    return *static_cast<T*>(
        lease(typeid(T), key, !std::is_trivially_destructible_v<T>, [&] { return detail::Box::make_from<T>(make); }));
  }

  /// Has the next user of this fixture, or of one built on it, get a new one. Present leases stay valid.
  template <class T>
  void dirty(std::string_view key) const {
    mark_dirty(typeid(T), key);
  }

 protected:
  explicit Context(detail::EngineServices& services) : services_(&services) {}
  ~Context() = default;

 private:
  friend struct detail::Access;

  void defer_call(detail::Box function, void (*call)(void*)) const;
  [[nodiscard]] void* lease(const std::type_info& type, std::string_view key, bool has_destructor,
                            detail::FunctionRef<detail::Box()> make) const;
  void mark_dirty(const std::type_info& type, std::string_view key) const;

  detail::EngineServices* services_;
  mutable Map map_;
};

/// The scope of the whole run.
class ARGOSY_DETAIL_API EngineContext : public Context {
 public:
  explicit EngineContext(detail::EngineServices& services) : Context(services) {}
};

/// The scope of one class, from its construction to Conclude.
class ARGOSY_DETAIL_API ClassContext : public Context {
 public:
  ClassContext(EngineContext& engine, const detail::ClassFacts& facts);

  /// The run's context.
  [[nodiscard]] EngineContext& parent() const { return *parent_; }
  /// The name in ids, without escapes.
  [[nodiscard]] const std::string& name() const;
  /// With those of the bases.
  [[nodiscard]] const std::vector<std::string>& tags() const;
  /// How many of its arguments may be open at once.
  [[nodiscard]] std::size_t argument_parallelism() const;
  /// How many tests of one argument may run at once.
  [[nodiscard]] std::size_t test_parallelism() const;

 private:
  EngineContext* parent_;
  const detail::ClassFacts* facts_;
};

/// The scope of one argument, from BeforeAll to AfterAll.
class ARGOSY_DETAIL_API ArgumentContext : public Context {
 public:
  ArgumentContext(ClassContext& owner, const detail::SuppliedArgument& supplied);

  /// The class's context.
  [[nodiscard]] ClassContext& parent() const { return *parent_; }
  /// Its name, index and payload.
  [[nodiscard]] const Argument& argument() const { return argument_; }

 private:
  ClassContext* parent_;
  Argument argument_;
};

/// The scope of one test for one argument, from BeforeEach to AfterEach. Each retry has a new one.
class ARGOSY_DETAIL_API TestContext : public Context {
 public:
  TestContext(ArgumentContext& owner, const detail::TestFacts& facts);

  /// The argument's context.
  [[nodiscard]] ArgumentContext& parent() const { return *parent_; }
  /// The argument that the test runs against.
  [[nodiscard]] const Argument& argument() const { return parent_->argument(); }
  /// The name in ids, without escapes.
  [[nodiscard]] const std::string& name() const;
  /// The whole id, as reports print it.
  [[nodiscard]] std::string id() const;
  /// With those of the class.
  [[nodiscard]] const std::vector<std::string>& tags() const;
  /// 1, and one more for each retry.
  [[nodiscard]] std::size_t attempt() const;

 private:
  ArgumentContext* parent_;
  const detail::TestFacts* facts_;
};

/// The context of the test that this thread runs or is bound to, for a TEST_CASE or a helper. Throws an Error where
/// there is none.
[[nodiscard]] ARGOSY_DETAIL_API TestContext& this_test();

}  // namespace argosy
