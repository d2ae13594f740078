#include "integrations/bazel.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "platform/artifact_files.hpp"
#include "platform/atomic_file.hpp"
#include "platform/environment.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy::detail {
namespace {

constexpr const char* total_shards = "TEST_TOTAL_SHARDS";
constexpr const char* shard_index = "TEST_SHARD_INDEX";
constexpr const char* shard_status = "TEST_SHARD_STATUS_FILE";
constexpr const char* xml_file = "XML_OUTPUT_FILE";
constexpr const char* premature_exit = "TEST_PREMATURE_EXIT_FILE";
constexpr const char* test_filter = "TESTBRIDGE_TEST_ONLY";
constexpr const char* fail_fast = "TESTBRIDGE_TEST_RUNNER_FAIL_FAST";

// Bazel also copies the three shard variables to names that GoogleTest reads. A GoogleTest program that inherited the
// copies would silently run only a part of its tests.
constexpr std::array variables_for_this_process{total_shards,
                                                shard_index,
                                                shard_status,
                                                "GTEST_TOTAL_SHARDS",
                                                "GTEST_SHARD_INDEX",
                                                "GTEST_SHARD_STATUS_FILE",
                                                xml_file,
                                                premature_exit,
                                                test_filter,
                                                fail_fast};

}  // namespace

std::map<std::string, std::string> take_environment() {
  static std::map<std::string, std::string> taken;
  std::map<std::string, std::string> variables = platform::environment();
  for (const char* name : variables_for_this_process) {
    if (const auto found = variables.find(name); found != variables.end()) {
      taken[name] = found->second;
      platform::set_environment_variable(name, std::nullopt);
    }
  }
  variables.insert(taken.begin(), taken.end());
  return variables;
}

std::vector<SettingEntry> bazel_entries(const Invocation& invocation) {
  std::vector<SettingEntry> entries;
  if (invocation.variable(fail_fast) == "1") entries.push_back({"fail-fast", "true", fail_fast});
  const std::string total = invocation.variable(total_shards);
  const std::string index = invocation.variable(shard_index);
  if (total.empty() && index.empty()) return entries;
  if (total.empty() || index.empty())
    throw Error(fmt::format("{} is set, but {} is not", total.empty() ? shard_index : total_shards,
                            total.empty() ? total_shards : shard_index));
  const std::size_t count = parse_number<std::size_t>(total).value_or(0);
  const std::size_t position = parse_number<std::size_t>(index).value_or(count);
  if (position >= count) {
    throw Error(
        fmt::format("{} is {} and {} is {}: expected a count of at least 1, and an index from 0 that is below it",
                    total_shards, in_quotes(total), shard_index, in_quotes(index)));
  }
  entries.push_back({"shard", fmt::format("{}/{}", position + 1, count), shard_index});
  return entries;
}

void apply_bazel_variables(const Invocation& invocation, Settings& settings) {
  if (!settings.merge.empty()) return;
  if (const auto shard = settings.effective_entries.find("shard");
      !invocation.variable(total_shards).empty() && shard->second.origin != shard_index)
    throw Error(fmt::format("{} and {} both choose a shard", shard->second.origin, shard_index));
  if (!invocation.variable(total_shards).empty()) settings.run.shards_are_never_merged = true;
  if (const std::string pattern = invocation.variable(test_filter); !pattern.empty()) {
    if (settings.filter.patterns.empty()) {
      settings.filter.patterns.push_back(read_pattern(pattern));
    } else {
      settings.warnings.push_back(fmt::format("the command line has patterns, so {} is not used", test_filter));
    }
  }
  const std::string xml = invocation.variable(xml_file);
  const auto writes_that_file = [&](const ReportRequest& report) { return report.path == xml; };
  if (!xml.empty() && std::none_of(settings.reports.begin(), settings.reports.end(), writes_that_file))
    settings.reports.push_back({"junit", xml});
  if (const std::string outputs = invocation.variable("TEST_UNDECLARED_OUTPUTS_DIR");
      !outputs.empty() && settings.run.artifacts.empty())
    settings.run.artifacts = platform::resolve_artifact_folder(outputs);
  // Bazel gives all shards of one run the same seed, and each run of --runs_per_test a different one.
  const std::optional<std::uint64_t> seed = parse_number<std::uint64_t>(invocation.variable("TEST_RANDOM_SEED"));
  if (seed && !settings.seed) settings.run.seed = *seed;
}

BazelFiles::BazelFiles(const Invocation& invocation) {
  if (const std::string status = invocation.variable(shard_status); !status.empty())
    platform::AtomicFile(status).commit();
  if (const std::string path = invocation.variable(premature_exit); !path.empty()) {
    platform::AtomicFile file(path);
    file.commit();
    premature_exit_file_ = file.target();
  }
}

BazelFiles::~BazelFiles() {
  if (premature_exit_file_.empty()) return;
  std::error_code error;
  if (std::filesystem::is_regular_file(premature_exit_file_, error))
    std::filesystem::remove(premature_exit_file_, error);
}

}  // namespace argosy::detail
