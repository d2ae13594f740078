#include "report/measurement_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "text/columns.hpp"
#include "text/escapes.hpp"
#include "text/glob.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t most_measurement_tables = 20;
constexpr std::size_t most_measurement_rows = 24;
constexpr std::size_t most_measurement_columns = 12;
constexpr std::size_t longest_heading = 40;
constexpr std::size_t usual_width = 120;
constexpr std::string_view column_gap = "  ";

// Shows four digits, or the whole part of a larger number, because counts such as 1048576 are read exactly.
std::string measurement_text(double value) {
  constexpr double first_with_four_digits = 999.95;
  constexpr double first_too_long = 1e15;
  const double size = std::abs(value);
  return size >= first_with_four_digits && size < first_too_long ? fmt::format("{:.0f}", value)
                                                                 : fmt::format("{:.4g}", value);
}

// A ratio means nothing if the reference is 0, or if the signs differ.
std::string ratio_text(double value, double reference) {
  constexpr double first_large = 100;
  constexpr double first_too_long = 1e6;
  constexpr double first_readable = 0.01;
  if (reference == 0) return {};
  const double ratio = value == 0 ? 0 : value / reference;
  if (ratio < 0 || !std::isfinite(ratio)) return {};
  if (ratio >= first_too_long || (ratio > 0 && ratio < first_readable)) return fmt::format("{:.2g}x", ratio);
  return fmt::format("{:.{}f}x", ratio, ratio >= first_large ? 0 : 2);
}

std::size_t widest(const std::vector<std::string>& cells) {
  std::size_t width = 0;
  for (const std::string& cell : cells) width = std::max(width, count_columns(cell));
  return width;
}

std::string padding(std::string_view text, std::size_t width) {
  std::string spaces(width - count_columns(text), ' ');
  return spaces;
}

}  // namespace

// Lays out one table. Each list of cells has the heading first, and then one cell for each row that is shown.
class MeasurementTables::Layout {
 public:
  Layout(const std::string& title, const Table& table, const Row* reference, std::size_t most_rows)
      : table_(&table), reference_(reference), names_{title} {
    for (const auto& [argument, row] : table.rows) {
      if (rows_.size() >= most_rows && &row != reference) continue;
      rows_.push_back(&row);
      names_.push_back("  " + fit_columns(escape_name(argument), longest_heading));
    }
  }

  // If the columns are too wide together, the table is continued below.
  [[nodiscard]] std::string text(std::size_t columns, std::size_t width, const Palette& palette) const {
    std::string text;
    for (std::size_t column = 0; column < columns;) {
      std::vector<std::string> lines(names_.size());
      const std::size_t name_width = widest(names_);
      for (const std::size_t first = column; column < columns; ++column) {
        const std::vector<std::string> cells = cells_of(column);
        const std::size_t cell_width = widest(cells);
        if (column > first && name_width + count_columns(lines.front()) + column_gap.size() + cell_width > width) break;
        for (std::size_t line = 0; line < lines.size(); ++line)
          lines[line] += fmt::format("{}{}{}", column_gap, padding(cells[line], cell_width), cells[line]);
      }
      text += fmt::format("\n{}{}{}\n", palette.bold(names_.front()), padding(names_.front(), name_width),
                          palette.faint(lines.front()));
      for (std::size_t line = 1; line < lines.size(); ++line) {
        text += names_[line] + padding(names_[line], name_width) + lines[line] + remark_of(*rows_[line - 1], palette);
        text.resize(text.find_last_not_of(' ') + 1);
        text += '\n';
      }
    }
    return text;
  }

  [[nodiscard]] bool has_all_rows() const { return rows_.size() == table_->rows.size(); }

 private:
  [[nodiscard]] std::vector<std::string> cells_of(std::size_t column) const {
    const bool has_ratios = reference_ != nullptr && reference_->values.contains(column);
    std::vector<std::string> numbers;
    std::vector<std::string> ratios;
    for (const Row* row : rows_) {
      const auto found = row->values.find(column);
      const bool has_value = found != row->values.end();
      numbers.push_back(has_value ? measurement_text(found->second) : "-");
      const bool has_ratio = has_ratios && has_value && row != reference_;
      const std::string ratio = has_ratio ? ratio_text(found->second, reference_->values.at(column)) : "";
      ratios.push_back(ratio.empty() ? "" : " (" + ratio + ")");
    }
    std::vector<std::string> cells{fit_columns(escape_for_one_line(table_->labels[column]), longest_heading)};
    const std::size_t ratio_width = widest(ratios);
    for (std::size_t row = 0; row < numbers.size(); ++row)
      cells.push_back(numbers[row] + ratios[row] + padding(ratios[row], ratio_width));
    return cells;
  }

  [[nodiscard]] std::string remark_of(const Row& row, const Palette& palette) const {
    std::vector<std::string> remarks;
    if (&row == reference_) remarks.emplace_back("reference");
    if (!row.remark.empty()) remarks.emplace_back(row.remark);
    return remarks.empty() ? "" : std::string(column_gap) + palette.faint(join(remarks, ", "));
  }

  const Table* table_;
  const Row* reference_;
  std::vector<std::string> names_;
  std::vector<const Row*> rows_;
};

void MeasurementTables::add(const ResultEvidence& evidence, const Result* result) {
  if (evidence.measurements.empty()) return;
  Subject subject = evidence.subject.view();
  const std::string argument(subject.argument.value_or(""));
  subject.argument.reset();
  Table& table = tables_[result_id(subject, evidence.step == Step::test, evidence.step)];
  table.class_name = subject.class_name;
  Row row;
  if (result != nullptr && result->status == Status::failed) row.remark = "failed";
  if (result != nullptr && result->is_known_failure()) row.remark = "known failure";
  for (const ResultEvidence::Measurement& measurement : evidence.measurements) {
    const auto [position, is_new] = table.positions.try_emplace(measurement.label(), table.labels.size());
    if (is_new) table.labels.push_back(position->first);
    row.values[position->second] = measurement.value;
  }
  table.rows[argument] = std::move(row);
}

void MeasurementTables::set_reference(std::string_view class_name, std::string_view argument) {
  if (!references_.contains(class_name)) references_.emplace(class_name, argument);
}

std::string MeasurementTables::text(std::size_t width, bool is_complete, const Palette& palette) const {
  std::string text;
  bool is_cut = !is_complete && tables_.size() > most_measurement_tables;
  std::size_t shown = 0;
  for (const auto& [title, table] : tables_) {
    if (!is_complete && ++shown > most_measurement_tables) break;
    const auto name = references_.find(table.class_name);
    const auto reference = name != references_.end() ? table.rows.find(name->second) : table.rows.end();
    const Layout layout(title, table, reference != table.rows.end() ? &reference->second : nullptr,
                        is_complete ? table.rows.size() : most_measurement_rows);
    const std::size_t columns =
        std::min(table.labels.size(), is_complete ? table.labels.size() : most_measurement_columns);
    text += layout.text(columns, width == 0 ? usual_width : width, palette);
    is_cut = is_cut || !layout.has_all_rows() || columns < table.labels.size();
  }
  return text + (is_cut ? "\nSome measurements are left out here. --verbose shows all.\n" : "");
}

}  // namespace argosy::detail
