// Compares measurements across arguments, for the summary at the end of the console report.
#pragma once

#include <deque>
#include <map>
#include <string>

#include "report/palette.hpp"
#include "report/result_evidence.hpp"

namespace argosy::detail {

/// Has a table for each test or hook that has recorded something, with a row for each argument and a column for each
/// name and unit.
class MeasurementTables {
 public:
  /// Sets the row of one argument. `result` is null for a hook that has passed. A later pass replaces the row.
  void add(const ResultEvidence& evidence, const Result* result);
  /// Notes which argument is the reference of a class. The other rows are then also shown relative to that one.
  void set_reference(std::string_view class_name, std::string_view argument);

  /// Returns the tables. `width` is the number of columns available, or 0 if that is not known. Unless `is_complete` is
  /// true, only the first tables, rows and columns are shown, and a line says so.
  [[nodiscard]] std::string text(std::size_t width, bool is_complete, const Palette& palette) const;

 private:
  struct Row {
    /// The values by the position of their column.
    std::map<std::size_t, double> values;
    /// Says that the numbers come from a result that has failed. Otherwise it is empty.
    std::string_view remark;
  };

  struct Table {
    std::string class_name;
    std::deque<std::string> labels;
    std::map<std::string, std::size_t> positions;
    std::map<std::string, Row> rows;
  };

  class Layout;

  // They are kept by the id of the test or the hook, without the argument.
  std::map<std::string, Table> tables_;
  std::map<std::string, std::string, std::less<>> references_;
};

}  // namespace argosy::detail
