#include "cli/expectation_files.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "platform/files.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t largest_expectations_file = std::size_t{64} << 20U;

ExpectationFile load_expectations(const std::string& path) {
  std::string bytes;
  platform::read_file(path, largest_expectations_file, [&](std::string_view piece) { bytes += piece; });
  return parse_expectations(bytes, path);
}

bool have_same_place(const std::string& one, const std::string& other) {
  std::error_code error;
  const auto place = [&](const std::string& path) { return std::filesystem::absolute(path, error).lexically_normal(); };
  return place(one) == place(other);
}

}  // namespace

ExpectationFile read_expectations(const Settings& settings) {
  if (!settings.expectations_file) return {};
  const std::string& path = *settings.expectations_file;
  if (settings.write_expectations && have_same_place(path, *settings.write_expectations) &&
      !platform::path_exists(path))
    return {};
  return load_expectations(path);
}

void use_expectations(const ExpectationFile& file, Settings& settings) {
  settings.run.expectations = file.expectations;
  const bool runs_tests = !settings.list && !settings.run.list_arguments && !settings.list_for_ctest;
  if (runs_tests && std::ranges::any_of(file.expectations, &TestExpectation::may_end_process) &&
      !settings.effective_entries.contains("forks"))
    settings.run.forks = 1;
}

ExpectationWriter::ExpectationWriter(const std::string& path, const ExpectationFile& fallback)
    : path_(path), file_(path) {
  // A device or the standard output has no earlier content to keep.
  std::error_code error;
  const bool exists = std::filesystem::is_regular_file(path, error) && !platform::leads_to_standard_output(path);
  if (exists) old_ = load_expectations(path);
  is_own_content_ = exists && (!old_.lines.empty() || fallback.lines.empty());
  if (!is_own_content_) old_ = fallback;
}

std::string ExpectationWriter::write(const Definitions& definitions, const RunFinished& last_event, EventBus& bus) {
  const auto hold = bus.hold();
  results_.on_event(last_event);
  const ExpectationUpdate update = update_expectations(old_, results_, definitions);
  for (const std::string& warning : update.warnings) bus.publish(Warning{warning});
  const std::string name = escape_for_one_line(path_);
  if (is_own_content_ && update.lines == old_.lines) return name + " is up to date\n";
  try {
    file_.write(old_.bytes_with(update.lines));
    file_.commit();
  } catch (const Error& error) {
    const Outcome outcome = failed_outcome(unforgivable_failure(Failure::Kind::framework, error.what()));
    bus.publish(hook_event({}, Step::engine_end, outcome));
    return {};
  }
  return fmt::format("wrote {}: {} added, {} changed, {} removed\n", name, count_of(update.added, "line"),
                     update.changed, update.removed);
}

}  // namespace argosy::detail
