#include "settings/help.hpp"

#include <fmt/format.h>

#include "settings/settings.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t flag_columns = 28;
constexpr std::size_t total_columns = 110;

// Returns the flag with its description beside it. A long description continues below, in the same column.
std::string flag_help(std::string_view flag, std::string_view description) {
  std::string text;
  std::string line = fmt::format("{:<{}}", fmt::format("  {}", flag), flag_columns);
  for (const std::string_view word : split(description, ' ')) {
    if (line.size() + 1 + word.size() > total_columns) {
      text += line + '\n';
      line.assign(flag_columns, ' ');
    }
    line.append(" ").append(word);
  }
  return text + line + '\n';
}

}  // namespace

std::string help_text(const std::string& program) {
  std::string text = fmt::format(
      "Usage: {} [OPTIONS] [PATTERN...]\n\n"
      "Runs the Argosy tests in this program. A test's id is Class/test/argument. A pattern selects ids:\n"
      "* and ? match within one part of an id, and a part that is left out matches everything.\n"
      "After --, every word is a pattern.\n",
      program);
  const auto add = [&](std::string_view flag, std::string_view help) { text += flag_help(flag, help); };
  std::string_view group;
  for (const SettingSpec& spec : setting_specs()) {
    if (spec.group != group) text += fmt::format("\n{}:\n", group = spec.group);
    add(fmt::format("--{} {}", spec.name, spec.value_name),
        spec.by_default.empty() ? std::string(spec.help) : fmt::format("{} (default: {})", spec.help, spec.by_default));
  }
  text += "\nOther:\n";
  add("-D KEY=VALUE", "Set a long flag by name, or a value for context.config() if the key has a dot");
  add("-h, --help", "Print this help");
  add("--version", "Print Argosy's version");
  return text + fmt::format(
                    "\nExamples:\n"
                    "  {0} KeyValue                   one class\n"
                    "  {0} '*/round_trip' '*/*/wal'   one test of any class, and all tests for one argument\n"
                    "  {0} --tag 'db & !slow' --jobs auto\n"
                    "  {0} --shuffle --repeat 20 --fail-fast\n"
                    "  {0} -D db.url=localhost:5432\n"
                    "  {0} --report junit=out/junit.xml --report html=out/index.html --report json=out/run.jsonl\n"
                    "  {0} --failed-from out/run.jsonl\n"
                    "\nExit codes:\n"
                    "  0      Nothing failed\n"
                    "  1      Something failed, crashed or timed out\n"
                    "  2      The command line, a setting or the definition of a test is wrong\n"
                    "  3      No test was selected, or a pattern matched nothing\n"
                    "  128+N  The run was interrupted by signal N\n",
                    program);
}

}  // namespace argosy::detail
