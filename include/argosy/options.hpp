// The options that are chained inside TEST_CLASS, TEST_BASE, TEST and TEST_CASE.
#pragma once

#include <argosy/detail/traits.hpp>

#include <string_view>

namespace argosy {

namespace detail {
enum class Per : unsigned char { whole_class, argument, test };
}

/// For `.instance` and a class's locks: one for the whole class, which is the default.
inline constexpr detail::Per per_class = detail::Per::whole_class;
/// One for each argument.
inline constexpr detail::Per per_argument = detail::Per::argument;
/// One for each test of each argument.
inline constexpr detail::Per per_test = detail::Per::test;

class Interceptor;

namespace detail {

struct Declaration;

/// The caller owns what it returns.
using MakeInterceptor = Interceptor* (*)();

template <class T>
Interceptor* make_interceptor() {
  static_assert(std::is_convertible_v<T*, Interceptor*> && std::is_default_constructible_v<T>,
                "an interceptor derives publicly from argosy::Interceptor, and has a default constructor");
  if constexpr (std::is_convertible_v<T*, Interceptor*> && std::is_default_constructible_v<T>) return new T();
  return nullptr;
}

enum class TextOption : unsigned char { name, tag, disabled, depends_on, should_die };
enum class NumberOption : unsigned char { order, parallel_arguments, parallel_tests, retries };
enum class SwitchOption : unsigned char {
  concurrent,
  same_thread,
  allow_no_arguments,
  stop_on_failure,
  should_fail,
  own_process
};
enum class LockKind : unsigned char { exclusive, read, limit, isolated };

ARGOSY_DETAIL_API void set_option(Declaration& declaration, TextOption option, std::string_view text);
ARGOSY_DETAIL_API void set_option(Declaration& declaration, NumberOption option, long long number);
ARGOSY_DETAIL_API void set_option(Declaration& declaration, SwitchOption option);
ARGOSY_DETAIL_API void set_timeout(Declaration& declaration, double seconds);
ARGOSY_DETAIL_API void add_interceptor(Declaration& declaration, MakeInterceptor make);
ARGOSY_DETAIL_API void set_instance(Declaration& declaration, Per owner);
ARGOSY_DETAIL_API void add_lock(Declaration& declaration, LockKind kind, std::string_view name, long long limit,
                                Per owner);

/// The options of both classes and tests.
template <class Self>
class CommonOptions {
 public:
  /// The name in ids and reports. A derived class does not inherit it.
  Self& name(std::string_view text) { return set(TextOption::name, text); }
  /// Adds a tag for --tag. Tests have their class's tags too.
  Self& tag(std::string_view text) { return set(TextOption::tag, text); }
  /// Reports it as skipped, unless --run-disabled is given.
  Self& disabled(std::string_view why = "") { return set(TextOption::disabled, why); }
  /// Lower numbers start first, and those without one last.
  Self& order(Count position) { return set(NumberOption::order, position.value); }
  /// Repeats a failed test, with BeforeEach and AfterEach, up to `count` more times. A late pass is flaky.
  Self& retries(Count count) { return set(NumberOption::retries, count.value); }

  /// A limit on each step, as a std::chrono duration. A step that passes it fails, and its context says should_stop().
  template <class D>
  Self& timeout(const D& limit) {
    static_assert(Duration<D>, ".timeout takes a std::chrono duration, such as 5s");
    if constexpr (Duration<D>) set_timeout(*declaration_, seconds_in(limit));
    return static_cast<Self&>(*this);
  }

  /// Runs beside its siblings, whatever the default.
  Self& concurrent() { return set(SwitchOption::concurrent); }
  /// Runs on its parent's thread, whatever the default. On a class it covers the arguments and tests too, unless they
  /// declare otherwise.
  Self& same_thread() { return set(SwitchOption::same_thread); }

  /// Runs while nothing else holds `resource`.
  Self& lock(std::string_view resource) { return hold(LockKind::exclusive, resource, 0, per_class); }
  /// Shares `resource` with other readers, and never with a `lock`.
  Self& read_lock(std::string_view resource) { return hold(LockKind::read, resource, 0, per_class); }
  /// Is one of at most `count` that hold `resource`.
  Self& limit(std::string_view resource, Count count) {
    return hold(LockKind::limit, resource, count.value, per_class);
  }
  /// Lets no step of anything else run from its first hook to its last.
  Self& isolated() { return hold(LockKind::isolated, {}, 0, per_class); }

 protected:
  template <class... Values>
  Self& set(Values... values) {
    set_option(*declaration_, values...);
    return static_cast<Self&>(*this);
  }

  Self& hold(LockKind kind, std::string_view resource, long long count, Per owner) {
    add_lock(*declaration_, kind, resource, count, owner);
    return static_cast<Self&>(*this);
  }

  [[nodiscard]] Declaration& declaration() const { return *declaration_; }

 private:
  friend Self;
  explicit CommonOptions(Declaration& target) : declaration_(&target) {}

  Declaration* declaration_;
};

// Answers a known option in the wrong place with a sentence.
#define ARGOSY_DETAIL_MISPLACED(option, place)                                \
  template <class..., class... Values>                                        \
  auto& option(const Values&...) {                                            \
    static_assert(never<Values...>, "." #option "() is an option of " place); \
    return *this;                                                             \
  }

/// The options of a TEST or a TEST_CASE.
class TestOptions : public CommonOptions<TestOptions> {
 public:
  explicit TestOptions(Declaration& target) : CommonOptions(target) {}

  /// Runs after that test of the class, for the same argument, and is skipped unless it passed.
  TestOptions& depends_on(std::string_view test) { return set(TextOption::depends_on, test); }
  /// Passes where its body fails, and fails where it passes. A failed hook still fails it.
  TestOptions& should_fail() { return set(SwitchOption::should_fail); }

  /// Runs in a new process, with all of its set-up. Passes only where the body ends that process, by a signal or an
  /// exit code other than 0, and its standard error contains a match of this ECMAScript expression.
  TestOptions& should_die(std::string_view regex) { return set(TextOption::should_die, regex); }

  ARGOSY_DETAIL_MISPLACED(own_process, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(parallel_arguments, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(parallel_tests, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(intercept, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(instance, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(allow_no_arguments, "TEST_CLASS, not of a test")
  ARGOSY_DETAIL_MISPLACED(stop_on_failure, "TEST_CLASS, not of a test")
};

/// The options of a TEST_CLASS or a TEST_BASE. `Bases` are those listed with `extends`.
template <class... Bases>
class ClassOptions : public CommonOptions<ClassOptions<Bases...>> {
  using Common = CommonOptions<ClassOptions>;

 public:
  explicit ClassOptions(Declaration& target) : Common(target) {}

  /// At most `count` arguments are open at once.
  ClassOptions& parallel_arguments(Count count) { return this->set(NumberOption::parallel_arguments, count.value); }
  /// At most `count` tests run at once for each argument.
  ClassOptions& parallel_tests(Count count) { return this->set(NumberOption::parallel_tests, count.value); }
  /// An empty supplier skips the class instead of failing it.
  ClassOptions& allow_no_arguments() { return this->set(SwitchOption::allow_no_arguments); }
  /// An argument's first failed test skips those that have not started.
  ClassOptions& stop_on_failure() { return this->set(SwitchOption::stop_on_failure); }

  /// Runs in a new worker process of its own, with or without --forks.
  ClassOptions& own_process() { return this->set(SwitchOption::own_process); }

  /// A new object for each argument or each test. Hooks of a wider scope run on an object of their own.
  ClassOptions& instance(Per owner) {
    set_instance(this->declaration(), owner);
    return *this;
  }

  /// Calls a T, made for this class alone, around each of its phases. See interceptor.hpp.
  template <class T>
  ClassOptions& intercept() {
    add_interceptor(this->declaration(), &make_interceptor<T>);
    return *this;
  }

  /// Lists the test bases, in the order of their set-up. Needed where there are several.
  template <class... Listed>
  ClassOptions<Bases..., Listed...> extends() {
    return ClassOptions<Bases..., Listed...>(this->declaration());
  }

  using Common::isolated;
  using Common::limit;
  using Common::lock;
  using Common::read_lock;

  /// Hands the lock to each argument or each test instead of the class.
  ClassOptions& lock(std::string_view resource, Per owner) {
    return this->hold(LockKind::exclusive, resource, 0, owner);
  }
  /// Hands the lock to each argument or each test instead of the class.
  ClassOptions& read_lock(std::string_view resource, Per owner) {
    return this->hold(LockKind::read, resource, 0, owner);
  }
  /// Counts each argument or each test instead of the class.
  ClassOptions& limit(std::string_view resource, Count count, Per owner) {
    return this->hold(LockKind::limit, resource, count.value, owner);
  }
  /// Isolates each argument or each test instead of the class.
  ClassOptions& isolated(Per owner) { return this->hold(LockKind::isolated, {}, 0, owner); }

  ARGOSY_DETAIL_MISPLACED(depends_on, "TEST, not of a class")
  ARGOSY_DETAIL_MISPLACED(should_fail, "TEST, not of a class")
  ARGOSY_DETAIL_MISPLACED(should_die, "TEST, not of a class")
};

#undef ARGOSY_DETAIL_MISPLACED

}  // namespace detail
}  // namespace argosy
