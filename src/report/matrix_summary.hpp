// Reads each class's results by argument and by test, for the end of the console.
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

  /// For the few classes that failed most or took longest: a row for each argument. `width` is 0 for no limit.
  [[nodiscard]] std::string tables(std::size_t width, const Palette& palette) const;
  /// A line for each argument that failed everything, and each test that failed everywhere.
  [[nodiscard]] std::string patterns() const;

 private:
  struct Tally {
    Totals counts;
    /// Of counts.failed.
    std::size_t failed_hooks = 0;
    std::chrono::nanoseconds time{};
    /// For a test: the one that followed it last.
    std::pair<const std::string, Tally>* next = nullptr;
  };

  using Tallies = std::map<std::string, Tally, std::less<>>;

  struct Matrix {
    Tally whole;
    Tallies tests;
    Tallies arguments;
    /// Past a table's worth, arguments that had no failure are forgotten, so that they cost no memory.
    bool has_all_arguments = true;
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
