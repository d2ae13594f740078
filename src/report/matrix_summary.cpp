#include "report/matrix_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "events/totals.hpp"
#include "text/columns.hpp"
#include "text/glob.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_rows = 16;
constexpr std::size_t max_tables = 4;
constexpr std::size_t max_common_failures = 10;
constexpr std::size_t longest_name = 40;
constexpr std::size_t number_columns = 36;
constexpr std::size_t known_columns = 8;
constexpr std::size_t shortest_name = 8;

// Returns the entry for `key`, and adds it if it is missing. `cached` is tried first, and is set to the result.
//
// Consecutive results usually have the same class and argument, and each argument runs its tests in the same order, so
// the cached entry is nearly always right. Searching three maps instead would be a large part of the cost of an empty
// test.
template <class Map>
auto* find_or_add(Map& map, std::string_view key, typename Map::value_type*& cached) {
  if (cached == nullptr || cached->first != key) cached = &*map.try_emplace(std::string(key)).first;
  return cached;
}

}  // namespace

void MatrixSummary::on(const TestFinished& event) {
  if (!event.subject.test || !event.subject.argument) return;
  Matrix& matrix = matrix_of(event.subject.class_name);
  Tallies::value_type*& likely_test =
      matrix.last_test != nullptr ? matrix.last_test->second.next_test : matrix.last_test;
  matrix.last_test = find_or_add(matrix.tests, *event.subject.test, likely_test);
  for (Tally* tally : {&matrix.whole, &matrix.last_test->second, &matrix.of_argument(*event.subject.argument)}) {
    count(tally->counts, event.status);
    if (!event.known.empty()) ++tally->known_failures;
  }
}

MatrixSummary::Matrix& MatrixSummary::matrix_of(std::string_view class_name) {
  return find_or_add(classes_, class_name, last_class_)->second;
}

MatrixSummary::Tally& MatrixSummary::Matrix::of_argument(std::string_view name) {
  return find_or_add(arguments, name, last_argument)->second;
}

void MatrixSummary::on(const HookFailed& event) {
  if (!event.subject.argument) return;
  Matrix& matrix = matrix_of(event.subject.class_name);
  for (Tally* tally : {&matrix.whole, &matrix.of_argument(*event.subject.argument)}) {
    ++tally->counts.failed;
    ++tally->failed_hooks;
  }
}

void MatrixSummary::on(const ScopeFinished& event) {
  // The time of a nested class is a part of its argument's time.
  if (!event.subject.argument || !event.subject.nested_class.empty()) return;
  Matrix& matrix = matrix_of(event.subject.class_name);
  Tally& argument = matrix.of_argument(*event.subject.argument);
  argument.time += event.timing.duration;
  matrix.whole.time += event.timing.duration;
  if (argument.counts.failed > 0 || matrix.arguments.size() <= max_rows) return;
  matrix.arguments.erase(matrix.arguments.find(*event.subject.argument));
  matrix.last_argument = nullptr;
  matrix.has_all_arguments = false;
}

std::string MatrixSummary::table(const std::string& name, const Matrix& matrix, std::size_t width,
                                 const Palette& palette) {
  std::size_t columns = count_columns(escape_name(name));
  for (const auto& row : matrix.arguments) columns = std::max(columns, count_columns(escape_name(row.first)) + 2);
  // On a narrow terminal, the known failures stay among the skipped tests.
  const bool shows_known =
      matrix.whole.known_failures > 0 && (width == 0 || width >= number_columns + known_columns + shortest_name);
  const std::size_t all_numbers = number_columns + (shows_known ? known_columns : 0);
  columns = std::min({columns, longest_name, width == 0 ? longest_name : width - all_numbers});
  const auto label = [&](const std::string& text) {
    const std::string fitted = fit_columns(text, columns);
    return fitted + std::string(columns - count_columns(fitted), ' ');
  };
  const auto cell = [&](std::size_t number, Status status) {
    const std::string text = fmt::format("{:>8}", number);
    return number == 0 ? palette.faint(text) : palette.paint(status, text);
  };
  const auto known_cell = [&](std::size_t number) {
    const std::string text = fmt::format("{:>8}", number);
    return number == 0 ? palette.faint(text) : palette.known(text);
  };
  std::string text =
      "\n" + palette.bold(label(escape_name(name))) +
      palette.faint(fmt::format("  passed  failed{} skipped        time", shows_known ? "   known" : "")) + "\n";
  for (const auto& [argument, tally] : matrix.arguments) {
    const std::size_t known = shows_known ? tally.known_failures : 0;
    text += fmt::format("{}{}{}{}{}{:>12}\n", label("  " + escape_name(argument)),
                        cell(tally.counts.passed, Status::passed), cell(tally.counts.failed, Status::failed),
                        shows_known ? known_cell(known) : "", cell(tally.counts.skipped - known, Status::skipped),
                        duration_text(tally.time));
  }
  return text;
}

std::string MatrixSummary::tables(std::size_t width, const Palette& palette) const {
  if (width != 0 && width < number_columns + shortest_name) return {};
  std::vector<const decltype(classes_)::value_type*> shown;
  for (const auto& named : classes_) {
    const std::size_t rows = named.second.arguments.size();
    if (named.second.has_all_arguments && rows > 1 && rows <= max_rows) shown.push_back(&named);
  }
  const auto weight = [](const auto* named) {
    return std::tie(named->second.whole.counts.failed, named->second.whole.time, named->first);
  };
  std::sort(shown.begin(), shown.end(), [&](const auto* a, const auto* b) { return weight(a) > weight(b); });
  std::string text;
  for (const auto* named : std::span(shown).first(std::min(shown.size(), max_tables)))
    text += table(named->first, named->second, width, palette);
  return text;
}

std::string MatrixSummary::common_failures() const {
  std::vector<std::string> lines;
  for (const auto& [name, matrix] : classes_) {
    // If nothing in the class passed, no single argument or test is the likely cause.
    if (matrix.whole.counts.passed == 0) continue;
    for (const auto& [argument, tally] : matrix.arguments) {
      const std::size_t failed = tally.counts.failed - tally.failed_hooks;
      if (tally.counts.passed > 0 || failed < 2) continue;
      lines.push_back(fmt::format("{}: this argument failed all {} tests that ran",
                                  id_of({name, std::nullopt, argument}), failed + tally.known_failures));
    }
    for (const auto& [test, tally] : matrix.tests) {
      if (tally.counts.passed > 0 || tally.counts.failed < 2) continue;
      lines.push_back(fmt::format("{}: this test failed for all {} arguments that ran it",
                                  id_of({name, test, std::nullopt}), tally.counts.failed + tally.known_failures));
    }
  }
  if (const std::size_t all = lines.size(); all > max_common_failures) {
    lines.resize(max_common_failures);
    lines.push_back(fmt::format("and {} more like these", all - max_common_failures));
  }
  return lines.empty() ? "" : "\n" + join(lines, "\n") + "\n";
}

}  // namespace argosy::detail
