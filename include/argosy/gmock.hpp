// The adapter for GoogleMock. Include it in place of <gmock/gmock.h>, and link GoogleMock. While Argosy runs, a failed
// expectation fails the test that owns the thread, as a CHECK would, and GoogleMock's matchers work in CHECK_THAT.
#pragma once

// GoogleTest's own TEST and FAIL would collide with Argosy's. Its GTEST_TEST and GTEST_FAIL remain.
#if !defined(ARGOSY_NO_SHORT_MACROS) && !defined(GTEST_DONT_DEFINE_TEST)
#define GTEST_DONT_DEFINE_TEST 1
#endif
#if !defined(ARGOSY_NO_SHORT_MACROS) && !defined(GTEST_DONT_DEFINE_FAIL)
#define GTEST_DONT_DEFINE_FAIL 1
#endif

#include <gmock/gmock.h>
#include <gtest/gtest-spi.h>

#include <argosy/argosy.hpp>
#include <argosy/detail/run_hook.hpp>

#include <sstream>
#include <string>

namespace argosy::detail {

/// Takes the place of GoogleTest's reporter, which is called on the thread that failed.
class GoogleMockReporter final : public testing::ScopedFakeTestPartResultReporter {
 public:
  GoogleMockReporter() : ScopedFakeTestPartResultReporter(INTERCEPT_ALL_THREADS, nullptr) {}

  void ReportTestPartResult(const testing::TestPartResult& result) override {
    if (result.failed())
      report_failure(result.file_name() ? result.file_name() : "", result.line_number(), result.message());
  }

  static void install(EngineContext& engine) {
    engine.map().emplace<GoogleMockReporter>();
    // Two objects are made at the first result, so make them before tests run side by side. GoogleTest makes one with
    // no lock. The other's guard is hidden from ThreadSanitizer where GoogleMock is not instrumented.
    GTEST_SUCCEED();
    testing::internal::GetFailureReporter();
  }
};

inline const RunHook google_mock_hook{&GoogleMockReporter::install};

template <class T>
struct GoogleMockMatcher {
  testing::Matcher<const T&> matcher;

  [[nodiscard]] bool matches(const T& value) const { return matcher.Matches(value); }

  [[nodiscard]] std::string describe() const {
    std::ostringstream text;
    matcher.DescribeTo(&text);
    return text.str();
  }

  [[nodiscard]] std::string explain(const T& value) const {
    testing::StringMatchResultListener listener;
    matcher.MatchAndExplain(value, &listener);
    return listener.str();
  }
};

template <class M, class T>
  requires(!requires(const M& matcher) { matcher.describe(); })
struct ForeignMatcher<M, T> {
  static GoogleMockMatcher<T> adapt(const M& matcher) { return {testing::SafeMatcherCast<const T&>(matcher)}; }
};

}  // namespace argosy::detail
