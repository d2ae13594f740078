/// @file
/// The options that can be chained inside `TEST_CLASS`, `TEST_BASE`, `NESTED_CLASS`, `TEST` and `TEST_CASE`.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/arguments.hpp>
#include <argosy/detail/option_setters.hpp>

#include <string_view>

namespace argosy {

/// For `.instance()` and the locks of a class: there is one object or lock holder for the whole class. This is the
/// default.
/// @ingroup options
inline constexpr detail::Per per_class = detail::Per::whole_class;

/// For `.instance()` and the locks of a class: there is one object or lock holder for each argument.
/// @ingroup options
inline constexpr detail::Per per_argument = detail::Per::argument;

/// For `.instance()` and the locks of a class: there is one object or lock holder for each test of each argument.
/// @ingroup options
inline constexpr detail::Per per_test = detail::Per::test;

// The option classes are internal types, but their member functions are public API. Hiding the namespace from Doxygen
// puts them into the reference.
/// @cond
namespace detail {
/// @endcond

/// The options that both classes and tests accept.
///
/// Each function returns the same object, so that options can be chained: `TEST(name, .tag("slow").retries(2))`. An
/// option with a value that it cannot take, or that contradicts another option, is a definition error: the program
/// lists it and exits with code 2 before any test runs.
///
/// The macros create this object. Its type is internal, so never name it in your code.
/// @ingroup options
template <class Self>
class CommonOptions {
 public:
  /// Sets the name in ids and reports. A derived class does not inherit this option.
  Self& name(std::string_view text) { return set(TextOption::name, text); }

  /// Adds a tag, which `--tag` can select. A test also has the tags of its class. A tag cannot be empty, and cannot
  /// contain white space or any of `& | ! ( )`.
  Self& tag(std::string_view text) { return set(TextOption::tag, text); }
  /// Reports the test, or every test of the class, as skipped with the reason `why`. `--run-disabled` runs it anyway.
  Self& disabled(std::string_view why = "") { return set(TextOption::disabled, why); }

  /// Skips the test, or every test of the class, for each argument whose tags do not match `expression`.
  ///
  /// The expression is written as for `--tag`, such as `"json & !embedded"`. If the option is given several times, or
  /// by both the class and the test, all must match. An argument that has nothing left to run is not set up.
  Self& needs(std::string_view expression) { return set(TextOption::needs, expression); }

  /// Sets the starting order among classes, or among the tests of a class. Lower numbers start first, and those without
  /// a number start last. Ties are broken by name for classes, and by order of declaration for tests.
  Self& order(Count position) { return set(NumberOption::order, position.value); }

  /// Repeats a failed test up to `count` more times, each time with `BEFORE_EACH` and `AFTER_EACH`. A test that passes
  /// on a retry is reported as flaky.
  Self& retries(Count count) { return set(NumberOption::retries, count.value); }

  /// Sets a time limit for each step of the test, or for each step of the class and its tests.
  ///
  /// A step that exceeds the limit fails, and Context::should_stop() becomes true for it. If the step has still not
  /// returned after `--timeout-grace`, its process is ended.
  /// @param limit A `std::chrono` duration above zero, such as `5s`.
  template <class D>
  Self& time_limit(const D& limit) {
    static_assert(Duration<D>, ".time_limit takes a std::chrono duration, such as 5s");
    if constexpr (Duration<D>) set_time_limit(*declaration_, ".time_limit()", seconds_in(limit));
    return static_cast<Self&>(*this);
  }

  /// The same as time_limit(). This name cannot be used in a file that includes `<curses.h>`, which defines a macro
  /// `timeout`.
  template <class D>
  Self& timeout(const D& limit) {
    static_assert(Duration<D>, ".timeout takes a std::chrono duration, such as 5s");
    if constexpr (Duration<D>) set_time_limit(*declaration_, ".timeout()", seconds_in(limit));
    return static_cast<Self&>(*this);
  }

  /// Lets the class run concurrently with other classes, or the test with the other tests of its argument, even if no
  /// flag asks for parallelism.
  Self& concurrent() { return set(SwitchOption::concurrent); }

  /// Runs the class on the main thread, or the test on the thread of its argument, even if a flag asks for parallelism.
  ///
  /// On a class, the option also applies to its arguments and tests, unless they declare otherwise. Other classes or
  /// tests may still run meanwhile: use isolated() to prevent that.
  Self& same_thread() { return set(SwitchOption::same_thread); }

  /// Takes an exclusive lock, so that nothing else that declares a lock on `resource` runs at the same time.
  ///
  /// Lock names are global to the run, including its workers. A test holds its locks from `BEFORE_EACH` to
  /// `AFTER_EACH`, and a class holds them from its construction to `CONCLUDE`. The tests of a class with this option
  /// ignore `--test-parallelism`.
  Self& lock(std::string_view resource) { return declare_lock(LockKind::exclusive, resource, 0, per_class); }

  /// Takes a shared lock on `resource`. Holders of a read lock may run concurrently with each other, but not with a
  /// holder of lock().
  ///
  /// Every test counts as a reader of the locks of its class. So if a class has a read lock and one of its tests has
  /// lock() on the same name, that test overlaps no other test of the class.
  Self& read_lock(std::string_view resource) { return declare_lock(LockKind::read, resource, 0, per_class); }

  /// Allows at most `count` holders of `resource` to run concurrently.
  ///
  /// `count` must be at least 1, and the same for every use of the name. A limit also counts as a read lock, so lock()
  /// on the same name excludes all its holders.
  Self& limit(std::string_view resource, Count count) {
    return declare_lock(LockKind::limit, resource, count.value, per_class);
  }

  /// Takes any one free member of `pool`, whose name Context::resource() then gives.
  ///
  /// The members come from a setting such as `--pool gpu=0,1`. If a scope around this one holds a member of the pool,
  /// this scope uses the same member.
  Self& one_of(std::string_view pool) { return declare_lock(LockKind::one_of, pool, 0, per_class); }

  /// Runs the class or test alone. From its first hook to its last, no step of anything else runs.
  Self& isolated() { return declare_lock(LockKind::isolated, {}, 0, per_class); }

 protected:
  /// @cond
  template <class... Values>
  Self& set(Values... values) {
    set_option(*declaration_, values...);
    return static_cast<Self&>(*this);
  }

  Self& declare_lock(LockKind kind, std::string_view resource, long long count, Per owner) {
    add_lock(*declaration_, kind, resource, count, owner);
    return static_cast<Self&>(*this);
  }

  [[nodiscard]] Declaration& declaration() const { return *declaration_; }
  /// @endcond

 private:
  friend Self;
  explicit CommonOptions(Declaration& target) : declaration_(&target) {}

  Declaration* declaration_;
};

// Declares an option that belongs elsewhere, so that using it here gives a helpful message instead of "no such member".
#define ARGOSY_DETAIL_MISPLACED(option, place)                                       \
  template <class..., class... Values>                                               \
  auto& option(const Values&...) {                                                   \
    static_assert(always_false<Values...>, "." #option "() is an option of " place); \
    return *this;                                                                    \
  }

/// The options of a `TEST` or a `TEST_CASE`.
/// @code
/// TEST(migrates, .depends_on("connects").time_limit(30s).lock("schema"))() { CHECK_NOTHROW(migrate()); }
/// @endcode
/// The macros create this object. Its type is internal, so never name it in your code.
/// @ingroup options
class TestOptions : public CommonOptions<TestOptions> {
 public:
  /// @cond
  explicit TestOptions(Declaration& target) : CommonOptions(target) {}
  /// @endcond

  /// Makes the test named `test`, of the same class, a prerequisite of this test.
  ///
  /// This test starts after the prerequisite has passed for the same argument. If the prerequisite fails, this test is
  /// blocked. If the prerequisite is skipped, disabled or a known failure, this test is skipped. Selecting this test
  /// also selects the prerequisite.
  TestOptions& depends_on(std::string_view test) { return set(TextOption::depends_on, test); }

  /// Says that the test is known to fail for the arguments that match a pattern. The option can be repeated.
  ///
  /// For those arguments the test runs without retries. If its body fails in a way that should_fail() would accept, it
  /// is reported as a known failure, which does not fail the run. If it passes, it fails.
  /// @param arguments A pattern for the name of an argument, such as `"lite-*"`. Use `"*"` if there is no supplier.
  /// @param why The reason, such as the number of a bug. The reports show it.
  TestOptions& known_failure(std::string_view arguments, std::string_view why) {
    add_known_failure(declaration(), arguments, why);
    return *this;
  }

  /// Runs the test once for each of `rows`, which can be anything that an `ARGUMENT_SUPPLIER` can return.
  /// @code
  /// TEST(rounds, .each({argosy::named("half", 1.5), argosy::named("low", 1.2)}))(double number) { CHECK(number > 1); }
  /// @endcode
  /// Each row is a test of its own, with a name such as `rounds[half]`. The row fills a parameter of the body, which
  /// must be a value or a const reference, and TestContext::row() returns it. The rows are made when the program
  /// starts, and again in each worker, so they must be the same every time.
  TestOptions& each(Arguments rows) {
    set_rows(declaration(), rows);
    return *this;
  }

  /// Expects a failure: the test passes if its body fails, and fails if its body passes.
  ///
  /// A failed hook, an argosy::Error, a broken shared fixture or a failure on an unbound thread is not accepted as the
  /// expected failure.
  TestOptions& should_fail() { return set(SwitchOption::should_fail); }

  /// Makes the test a death test, which passes only if its body ends the process.
  ///
  /// The process must end by a signal or with an exit code other than 0. Each attempt runs in a new process, which
  /// repeats the whole set-up and the prerequisites of the test. A check that fails before the process ends still fails
  /// the test.
  /// @param regex An ECMAScript regular expression that some part of the standard error must match.
  TestOptions& should_die(std::string_view regex) { return set(TextOption::should_die, regex); }

  /// @cond
  ARGOSY_DETAIL_MISPLACED(own_process, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(parallel_arguments, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(parallel_tests, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(intercept, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(instance, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(allow_no_arguments, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(stop_on_failure, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(reference, "TEST_CLASS, not of a test")
  /// @endcond
};

/// The options of a `TEST_CLASS`, a `TEST_BASE` or a `NESTED_CLASS`.
/// @code
/// TEST_CLASS(KeyValue, .parallel_arguments(4).instance(argosy::per_argument).tag("db"));
/// @endcode
/// The macros create this object. Its type is internal, so never name it in your code.
/// @tparam Bases The classes that were listed with extends().
/// @ingroup options
template <class... Bases>
class ClassOptions : public CommonOptions<ClassOptions<Bases...>> {
  using Common = CommonOptions<ClassOptions>;

 public:
  /// @cond
  explicit ClassOptions(Declaration& target) : Common(target) {}
  /// @endcond

  /// Lets up to `count` arguments run concurrently. They share one object of the class, unless instance() says
  /// otherwise.
  ClassOptions& parallel_arguments(Count count) { return this->set(NumberOption::parallel_arguments, count.value); }

  /// Lets up to `count` tests of each argument run concurrently. They share one object of the class, unless instance()
  /// says otherwise.
  ClassOptions& parallel_tests(Count count) { return this->set(NumberOption::parallel_tests, count.value); }
  /// Skips the class if its supplier returns no arguments. Without this option, the supplier fails.
  ClassOptions& allow_no_arguments() { return this->set(SwitchOption::allow_no_arguments); }

  /// Starts no more tests of an argument after one of them has failed. Those tests are blocked, and other arguments are
  /// not affected.
  ClassOptions& stop_on_failure() { return this->set(SwitchOption::stop_on_failure); }

  /// Names the argument with whose values `CHECK_AGREES` compares those of the other arguments.
  ClassOptions& reference(std::string_view argument) { return this->set(TextOption::reference, argument); }

  /// Runs the class in a new worker process of its own, with or without `--forks`.
  ClassOptions& own_process() { return this->set(SwitchOption::own_process); }

  /// Chooses whether the class, each argument or each test gets a new object of the test class.
  ///
  /// Hooks of a wider scope than `owner` run on a separate object, so they must pass values on through the maps.
  /// @param owner argosy::per_class, which is the default, argosy::per_argument or argosy::per_test.
  ClassOptions& instance(Per owner) {
    set_instance(this->declaration(), owner);
    return *this;
  }

  /// Adds an interceptor that is called around each step of this class and of the classes that derive from it. Each
  /// such class gets its own `T`.
  /// @tparam T A default-constructible class that derives publicly from argosy::Interceptor.
  template <class T>
  ClassOptions& intercept() {
    add_interceptor(this->declaration(), &make_interceptor<T>);
    return *this;
  }

  /// Lists the test bases of the class, in the order in which their set-up hooks run.
  ///
  /// The option is required if the class has several direct test bases. Leaving one of them out does not compile.
  template <class... Listed>
  ClassOptions<Bases..., Listed...> extends() {
    return ClassOptions<Bases..., Listed...>(this->declaration());
  }

  using Common::isolated;
  using Common::limit;
  using Common::lock;
  using Common::one_of;
  using Common::read_lock;

  /// Like `.lock(resource)`, but with argosy::per_argument or argosy::per_test, each argument or each test takes the
  /// lock instead of the class.
  ClassOptions& lock(std::string_view resource, Per owner) {
    return this->declare_lock(LockKind::exclusive, resource, 0, owner);
  }

  /// Like `.read_lock(resource)`, but with argosy::per_argument or argosy::per_test, each argument or each test takes
  /// the lock instead of the class.
  ClassOptions& read_lock(std::string_view resource, Per owner) {
    return this->declare_lock(LockKind::read, resource, 0, owner);
  }

  /// Like `.limit(resource, count)`, but with argosy::per_argument or argosy::per_test, each argument or each test
  /// counts as one holder instead of the class.
  ClassOptions& limit(std::string_view resource, Count count, Per owner) {
    return this->declare_lock(LockKind::limit, resource, count.value, owner);
  }

  /// Like `.one_of(pool)`, but with argosy::per_argument or argosy::per_test, each argument or each test takes a member
  /// instead of the class.
  ClassOptions& one_of(std::string_view pool, Per owner) {
    return this->declare_lock(LockKind::one_of, pool, 0, owner);
  }

  /// Like `.isolated()`, but with argosy::per_argument or argosy::per_test, each argument or each test runs alone
  /// instead of the class as a whole.
  ClassOptions& isolated(Per owner) { return this->declare_lock(LockKind::isolated, {}, 0, owner); }

  /// @cond
  ARGOSY_DETAIL_MISPLACED(depends_on, "TEST, not of a class")
  ARGOSY_DETAIL_MISPLACED(should_fail, "TEST, not of a class")
  ARGOSY_DETAIL_MISPLACED(should_die, "TEST, not of a class")
  ARGOSY_DETAIL_MISPLACED(known_failure, "TEST, not of a class")
  ARGOSY_DETAIL_MISPLACED(each, "TEST, not of a class")
  /// @endcond
};

#undef ARGOSY_DETAIL_MISPLACED

/// @cond
}  // namespace detail
/// @endcond
}  // namespace argosy

#include <argosy/detail/end_header.hpp>
