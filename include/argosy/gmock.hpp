/// @file
/// The adapter for GoogleMock.
///
/// Include this header in place of `<gmock/gmock.h>`, and link GoogleMock. While Argosy runs, a failed expectation is
/// then reported like a failed `CHECK` on the same thread, and GoogleMock's matchers work in `CHECK_THAT`.
///
/// GoogleMock verifies expectations when a mock is destroyed, so keep a mock in the body of a test or in the map of the
/// test. Use argosy::bind() for other threads that call a mock.
/// @ingroup checks
#pragma once

#include <argosy/detail/begin_header.hpp>

// GoogleTest's TEST and FAIL would collide with Argosy's. They remain available as GTEST_TEST and GTEST_FAIL.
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

/// Replaces GoogleTest's reporter of results. GoogleTest calls it on the thread that failed, so report_failure finds
/// the right scope.
class GoogleMockReporter final : public testing::ScopedFakeTestPartResultReporter {
 public:
  GoogleMockReporter() : ScopedFakeTestPartResultReporter(INTERCEPT_ALL_THREADS, nullptr) {}

  void ReportTestPartResult(const testing::TestPartResult& result) override {
    if (result.failed())
      report_failure(result.file_name() ? result.file_name() : "", result.line_number(), result.message());
  }

  static void install(EngineContext& engine) {
    engine.map().emplace<GoogleMockReporter>();
    // GoogleTest and GoogleMock each create an object when the first result is reported. Create both now, before tests
    // run concurrently: GoogleTest creates its object without a lock, and ThreadSanitizer cannot see the guard of
    // GoogleMock's object unless GoogleMock is instrumented.
    GTEST_SUCCEED();
    testing::internal::GetFailureReporter();
  }
};

inline const RunHook google_mock_hook{&GoogleMockReporter::install};

/// Gives a GoogleMock matcher the interface of an Argosy matcher.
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

#include <argosy/detail/end_header.hpp>
