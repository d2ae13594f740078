// Counts the results of each class by argument and by test, for the summary at the end of the console report.
#pragma once

#include <chrono>
#include <map>
#include <string>

#include "events/events.hpp"
#include "report/palette.hpp"

namespace argosy::detail {

class MatrixSummary {
 public:
  void on(const TestFinished& event);
  void on(const HookFailed& event);
  void on(const ScopeFinished& event);

  /// Returns a table with a row for each argument, for the few classes that failed most or took longest. `width` is the
  /// number of columns available, or 0 for no limit.
  [[nodiscard]] std::string tables(std::size_t width, const Palette& palette) const;
  /// Returns a line for each argument that failed all its tests, and for each test that failed for all its arguments.
  [[nodiscard]] std::string common_failures() const;

 private:
  struct Tally {
    Totals counts;
    /// How many of `counts.failed` are hooks and not tests.
    std::size_t failed_hooks = 0;
    /// How many of `counts.skipped` are known failures.
    std::size_t known_failures = 0;
    std::chrono::nanoseconds time{};
    /// For a test: the test whose result came next the last time, which is the likely next one again.
    std::pair<const std::string, Tally>* next_test = nullptr;
  };

  using Tallies = std::map<std::string, Tally, std::less<>>;

  struct Matrix {
    Tally whole;
    Tallies tests;
    Tallies arguments;

    /// False if arguments were dropped. Once a class has too many arguments for a table, those without a failure are
    /// dropped to save memory.
    bool has_all_arguments = true;
    // These two cache the most recently used entries.
    Tallies::value_type* last_test = nullptr;
    Tallies::value_type* last_argument = nullptr;

    Tally& of_argument(std::string_view name);
  };

  Matrix& matrix_of(std::string_view class_name);

  static std::string table(const std::string& name, const Matrix& matrix, std::size_t width, const Palette& palette);

  std::map<std::string, Matrix, std::less<>> classes_;
  std::pair<const std::string, Matrix>* last_class_ = nullptr;
};

}  // namespace argosy::detail
