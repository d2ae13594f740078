#include "report/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/columns.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

constexpr std::chrono::seconds first_notice{10};
constexpr std::size_t most_steps = 5;
constexpr std::size_t longest_bar = 40;
constexpr std::size_t shortest_bar = 5;

std::string elapsed_text(Nanoseconds time) {
  return fmt::format("{:.1f} s", std::chrono::duration<double>(std::max(time, Nanoseconds{})).count());
}

}  // namespace

void Progress::on(const StepStarted& event) {
  const std::string id = event.subject.class_name.empty() ? hook_id(event.subject, event.step) : id_of(event.subject);
  running_.insert_or_assign(event.timing.thread, Running{id, event.step, event.timing.start, first_notice});
}

void Progress::on(const TestFinished& event) {
  ++done_;
  if (event.status == Status::failed) ++failed_;
}

std::string Progress::bar_line(std::size_t columns, const Palette& palette) const {
  const std::ptrdiff_t total = std::max({expected_, done_, std::ptrdiff_t{1}});
  const std::string counts = fmt::format("{}/{}{}  {}", done_, total,
                                         failed_ > 0 ? fmt::format(", {} failed", failed_) : "", elapsed_text(now_));
  const std::size_t frame = std::string_view("[] ").size();
  if (columns < counts.size() + frame + shortest_bar) return fit_columns(counts, columns);
  const std::size_t length = std::min(longest_bar, columns - counts.size() - frame);
  const std::size_t filled = length * static_cast<std::size_t>(done_) / static_cast<std::size_t>(total);
  return fmt::format("[{}{}] {}",
                     palette.paint(failed_ > 0 ? Status::failed : Status::passed, std::string(filled, '#')),
                     palette.faint(std::string(length - filled, '.')), counts);
}

std::vector<std::string> Progress::live_lines(std::size_t width, const Palette& palette) const {
  const std::size_t columns = width - 1;
  std::vector<const Running*> steps;
  steps.reserve(running_.size());
  for (const auto& entry : running_) steps.push_back(&entry.second);
  std::sort(steps.begin(), steps.end(), [](const Running* a, const Running* b) { return a->start < b->start; });
  std::vector<std::string> lines{bar_line(columns, palette)};
  for (const Running* running : std::span(steps).first(std::min(steps.size(), most_steps))) {
    const std::string step = running->step == Step::test ? "" : fmt::format(" ({})", name_of(running->step));
    lines.push_back(
        fit_columns(fmt::format("{:>8}  {}{}", elapsed_text(now_ - running->start), running->id, step), columns));
  }
  if (steps.size() > most_steps)
    lines.push_back(fit_columns(fmt::format("{:10}and {} more", "", steps.size() - most_steps), columns));
  return lines;
}

std::string Progress::slow_notices(const Palette& palette) {
  std::string text;
  for (auto& [thread, running] : running_) {
    const Nanoseconds elapsed = now_ - running.start;
    if (elapsed < running.next_notice) continue;
    while (running.next_notice <= elapsed) running.next_notice *= 2;
    text += fmt::format("{} {} is still in {} after {} s\n", palette.paint(Status::skipped, "SLOW "), running.id,
                        name_of(running.step), elapsed / std::chrono::seconds(1));
  }
  return text;
}

}  // namespace argosy::detail
