/// @file
/// The contexts, through which a step reaches the run, its class, its argument and its test.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/config.hpp>
#include <argosy/map.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace argosy {
namespace detail {
class DeferObserver;
class ScopeRecorder;
struct EngineServices;
struct ClassFacts;
struct HeldMembers;
struct TestFacts;
struct SuppliedArgument;
}  // namespace detail

/// @addtogroup contexts
/// @{

/// One of the things that the tests of a class run against.
///
/// A class without an argument supplier has a single argument, which has an empty name and no payload.
class ARGOSY_DETAIL_API Argument {
 public:
  /// Only Argosy constructs this class.
  explicit Argument(const detail::SuppliedArgument& supplied) : supplied_(&supplied) {}

  /// Returns the name of the argument, which is unique within its class.
  [[nodiscard]] const std::string& name() const;

  /// Returns the position of the argument in the supplier's list, counted from 0. Selecting or shuffling does not
  /// change it.
  [[nodiscard]] std::size_t index() const;

  /// Returns the tags that Named::tag() gave to the argument.
  [[nodiscard]] const std::vector<std::string>& tags() const;

  /// The same as index(), for a file that includes `<X11/Xos.h>`, which defines a macro `index`.
  [[nodiscard]] std::size_t position() const { return index(); }

  /// Returns the payload, which is the value that the supplier gave.
  /// @throws Error if the type of the payload is not exactly `T`, or if the class has no supplier.
  template <class T>
  [[nodiscard]] T& as() const {
    return *static_cast<T*>(payload(detail::type_of<T>()));
  }

 private:
  friend struct detail::Access;

  [[nodiscard]] void* payload(const std::type_info& type) const;

  const detail::SuppliedArgument* supplied_;
};

/// The base class of the four contexts.
/// @code
/// BEFORE_ALL(argosy::ArgumentContext& context) {
///   Server& server = context.map().emplace<Server>(context.config().get("server.url", "localhost"));
///   context.defer([&server] { server.log_out(); });
/// }
/// @endcode
/// A parameter of type `Context&` receives the narrowest context of the step. Any thread may use a context until its
/// scope ends.
class ARGOSY_DETAIL_API Context {
 public:
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  Context(Context&&) = delete;
  Context& operator=(Context&&) = delete;

  /// Returns the values that this scope keeps.
  [[nodiscard]] Map& map() const { return map_; }
  /// Returns the user's own settings.
  [[nodiscard]] const Config& config() const;

  /// Returns whether the running step should return early.
  ///
  /// This becomes true when the step passes its time limit. It also becomes true when the run is interrupted, except in
  /// a teardown. A step that has received `true` never counts as passed.
  [[nodiscard]] bool should_stop() const;

  /// Returns 0 in the process that the user started, and a number from 1 upwards in a worker.
  ///
  /// No two processes of a run have the same number at the same time, so it can be part of a port or a file name.
  [[nodiscard]] std::size_t worker_number() const;

  /// Returns the name of the member of `pool` that this scope, or a scope around it, holds through `.one_of()`.
  /// @code
  /// TEST(trains, .one_of("gpu"))(argosy::TestContext& context) { train_on(context.resource("gpu")); }
  /// @endcode
  /// The reference is valid until this scope ends.
  /// @throws Error if no such scope holds a member of that pool.
  [[nodiscard]] const std::string& resource(std::string_view pool) const;

  /// Saves `text`, which may hold any bytes, as a file in the folder of `--artifacts`, and links it from the reports
  /// under `name`.
  ///
  /// The file belongs to the test or the hook of this context's scope. It never replaces another file. Without
  /// `--artifacts`, nothing is saved and the run prints one warning.
  /// @throws Error if `name` is empty or has more than 1,000 bytes, if `text` is larger than 256 MiB, or if the file
  ///   cannot be written.
  void attach(std::string_view name, std::string_view text) const;
  /// The same as attach() for a copy of the regular file at `path`. The copy is complete when the call returns.
  /// @throws Error for the same reasons as attach(), and if the file cannot be read.
  void attach_file(std::string_view name, std::string_view path) const;
  /// The same for a `std::filesystem::path`.
  template <detail::PathLike Path>
  void attach_file(std::string_view name, const Path& path) const {
    attach_file(name, std::string_view(path.string()));
  }

  /// Adds a measurement to the reports, which compare the numbers of the same name across arguments.
  ///
  /// The measurement belongs to the test or the hook of this context's scope.
  /// @throws Error if `number` is not finite, if `name` is empty, or if `name` or `unit` has more than 1,000 bytes.
  void record(std::string_view name, double number, std::string_view unit = "") const;
  /// The same for any other type of number, which is converted to `double`.
  template <class Number>
    requires std::is_arithmetic_v<Number>
  void record(std::string_view name, Number number, std::string_view unit = "") const {
    record(name, static_cast<double>(number), unit);
  }
  /// The same for a `std::chrono` duration, which is converted to `unit`.
  /// @throws Error if `unit` is none of `ns`, `us`, `ms`, `s`, `min` and `h`.
  template <detail::Duration Time>
  void record(std::string_view name, const Time& duration, std::string_view unit = "ms") const {
    record_seconds(name, detail::seconds_in(duration), unit);
  }

  /// Arranges for `function()` to be called when the scope ends, after its teardown hook.
  ///
  /// Deferred functions are called, and the values in map() are destroyed, together in the reverse order of their
  /// addition. All of them run, even if one throws or fails a check. They do not run if the process crashes.
  template <class Function>
  void defer(Function&& function) const {
    using Callable = std::decay_t<Function>;
    static_assert(std::is_invocable_v<Callable&>, "defer takes a function with no parameters");
    defer_call(detail::Box::make<Callable>(std::forward<Function>(function)),
               [](void* callable) { static_cast<void>((*static_cast<Callable*>(callable))()); });
  }

  /// Returns the shared fixture with the type `T` and the name `key`, and builds it first if it does not exist.
  /// @code
  /// Database& database = context.shared<Database>("postgres-16", [] { return Database("16"); });
  /// @endcode
  /// All scopes in a process share the fixture, so add a lock if it is not thread-safe. It stays alive at least until
  /// this scope ends. After that, Argosy may destroy it to keep within `--fixture-cache`. A failure in its destructor
  /// fails the run and not a test.
  ///
  /// If several threads ask concurrently, one calls `make` and the others wait. If `make` fails, they all fail with its
  /// cause, and a later request tries again. A fixture that `make` itself asks for, on the same thread, outlives the
  /// fixture that `make` builds.
  /// @param key The name that tells fixtures of the same type apart.
  /// @param make A function without parameters that returns a `T`.
  /// @throws Error if fixtures ask for each other in a cycle.
  template <class T, class Make>
  T& shared(std::string_view key, Make&& make) const {
    return *static_cast<T*>(lease(detail::type_of<T>(), key, !std::is_trivially_destructible_v<T>,
                                  [&] { return detail::Box::make_from<T>(make); }));
  }

  /// Marks a shared fixture as changed, so that the next call of shared() builds a new one.
  ///
  /// Fixtures that were built on this one are marked too. Scopes that already use the old fixture can keep using it.
  template <class T>
  void dirty(std::string_view key) const {
    mark_dirty(detail::type_of<T>(), key);
  }

 protected:
  /// Only Argosy constructs this class.
  explicit Context(detail::EngineServices& services) : services_(&services) {}
  ~Context() = default;

 private:
  friend struct detail::Access;

  void record_seconds(std::string_view name, double seconds, std::string_view unit) const;
  void defer_call(detail::Box function, void (*call)(void*)) const;
  [[nodiscard]] void* lease(const std::type_info& type, std::string_view key, bool has_destructor,
                            detail::FunctionRef<detail::Box()> make) const;
  void mark_dirty(const std::type_info& type, std::string_view key) const;

  detail::EngineServices* services_;
  // It is null if neither this scope nor one around it holds a member of a pool.
  const detail::HeldMembers* members_ = nullptr;
  mutable Map map_;
  mutable detail::DeferObserver* defer_observer_ = nullptr;
  // The recorder of this context's scope, which says what result an attachment or a measurement belongs to.
  mutable const detail::ScopeRecorder* recorder_ = nullptr;
};

/// The context of the whole run. Each worker has an engine context of its own.
class ARGOSY_DETAIL_API EngineContext : public Context {
 public:
  /// Only Argosy constructs this class.
  explicit EngineContext(detail::EngineServices& services) : Context(services) {}
};

/// The context of one test class, from its construction to `CONCLUDE`.
class ARGOSY_DETAIL_API ClassContext : public Context {
 public:
  /// Only Argosy constructs this class.
  ClassContext(EngineContext& engine, const detail::ClassFacts& facts);

  /// Returns the context of the run.
  [[nodiscard]] EngineContext& parent() const { return *parent_; }
  /// Returns the name of the class, without the escapes that an id has.
  [[nodiscard]] const std::string& name() const;
  /// Returns the tags of the class, including those of its bases.
  [[nodiscard]] const std::vector<std::string>& tags() const;
  /// Returns how many arguments of the class may run concurrently.
  [[nodiscard]] std::size_t argument_parallelism() const;
  /// Returns how many tests of one argument may run concurrently.
  [[nodiscard]] std::size_t test_parallelism() const;

 private:
  EngineContext* parent_;
  const detail::ClassFacts* facts_;
};

/// The context of one argument, from `BEFORE_ALL` to `AFTER_ALL`.
class ARGOSY_DETAIL_API ArgumentContext : public Context {
 public:
  /// Only Argosy constructs this class.
  ArgumentContext(ClassContext& owner, const detail::SuppliedArgument& supplied);

  /// Returns the context of the class.
  [[nodiscard]] ClassContext& parent() const { return *parent_; }
  /// Returns the argument, with its name, index and payload.
  [[nodiscard]] const Argument& argument() const { return argument_; }

 private:
  ClassContext* parent_;
  Argument argument_;
};

/// The context of one test for one argument, from `BEFORE_EACH` to `AFTER_EACH`. Each retry gets a new context.
class ARGOSY_DETAIL_API TestContext : public Context {
 public:
  /// Only Argosy constructs this class.
  TestContext(ArgumentContext& owner, const detail::TestFacts& facts);

  /// Returns the context of the argument.
  [[nodiscard]] ArgumentContext& parent() const { return *parent_; }
  /// Returns the argument that the test runs against.
  [[nodiscard]] const Argument& argument() const { return parent_->argument(); }
  /// Returns the name of the test, without the escapes that an id has.
  [[nodiscard]] const std::string& name() const;
  /// Returns the id of the test as reports show it, such as `Class/test/argument`.
  [[nodiscard]] std::string id() const;
  /// Returns the tags of the test, including those of its class.
  [[nodiscard]] const std::vector<std::string>& tags() const;
  /// Returns 1 for the first attempt of the test, 2 for the first retry, and so on.
  [[nodiscard]] std::size_t attempt() const;

  /// Returns the value of the row that the test runs with.
  /// @throws Error if the type of the row is not exactly `T`, or if the test does not have the option `.each()`.
  template <class T>
  [[nodiscard]] const T& row() const {
    return *static_cast<const T*>(row_value(detail::type_of<T>()));
  }

 private:
  friend struct detail::Access;

  [[nodiscard]] const void* row_value(const std::type_info& type) const;

  ArgumentContext* parent_;
  const detail::TestFacts* facts_;
};

/// Returns the context of the test that this thread runs or is bound to.
///
/// Use it in a `TEST_CASE` or a helper function, which cannot receive the context as a parameter from Argosy.
/// @throws Error if the thread neither runs a test nor is bound to one.
[[nodiscard]] ARGOSY_DETAIL_API TestContext& this_test();

/// @}

}  // namespace argosy

#include <argosy/detail/end_header.hpp>
