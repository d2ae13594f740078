// Lets CTest fail an entry whose program ended in the middle of its run, even if the exit code is 0.
//
// A test that calls _exit(0) ends the process without running any code of Argosy's, and CTest sees only the exit code
// and the output. So the program writes a start mark before its run and an end mark after it, and each entry has a
// FAIL_REGULAR_EXPRESSION that matches a start mark with no end mark after it. The entry's command stays the test
// program itself, which debuggers and `ctest -T memcheck` rely on. cmake/argosy-add-tests.cmake has the expression.
#pragma once

#include <argosy/reporter.hpp>

#include <string_view>

#include "settings/settings.hpp"

namespace argosy::detail {

/// Writes the start mark when it is constructed and the end mark when it is destroyed, if --mark-run-for-ctest is set.
class CTestRunMarks {
 public:
  CTestRunMarks(const Settings& settings, Sink& err) : err_(settings.mark_run_for_ctest ? &err : nullptr) {
    if (err_ != nullptr) err_->write(start_mark);
  }
  CTestRunMarks(const CTestRunMarks&) = delete;
  CTestRunMarks& operator=(const CTestRunMarks&) = delete;
  ~CTestRunMarks() {
    if (err_ != nullptr) err_->write(end_mark);
  }

 private:
  // CTest shows the expression as the reason for the failure, so the start mark is a sentence that explains it.
  static constexpr std::string_view start_mark =
      "Argosy: this entry fails unless the program reaches the end of its run.\n";
  // CTest's regular expressions can exclude a single byte, but not a word. The DEL byte is invisible, is valid in XML,
  // and is escaped in all output that Argosy has captured.
  static constexpr std::string_view end_mark = "\x7f";

  Sink* err_;
};

}  // namespace argosy::detail
