#include "settings/setting_values.hpp"

#include <argosy/error.hpp>

#include <algorithm>
#include <cmath>
#include <set>

#include "platform/cores.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

bool read_flag(std::string_view text) {
  if (const std::optional<bool> value = parse_boolean(text)) return *value;
  throw Error("expected true or false");
}

std::size_t read_count(std::string_view text, std::size_t minimum) {
  const std::optional<std::size_t> count = parse_number<std::size_t>(text);
  if (!count || *count < minimum) throw Error("expected a whole number of at least " + std::to_string(minimum));
  return *count;
}

std::size_t read_parallelism(std::string_view text) {
  constexpr double largest_factor = 1e6;
  const std::string word = lower_case(text);
  if (word == "unlimited") return unlimited;
  if (word == "auto") return platform::usable_cores();
  if (word.ends_with('x')) {
    const double factor = parse_number<double>(std::string_view(word).substr(0, word.size() - 1)).value_or(0);
    if (factor > 0 && factor <= largest_factor) {
      return std::max<std::size_t>(
          1, static_cast<std::size_t>(std::llround(factor * static_cast<double>(platform::usable_cores()))));
    }
  } else if (const std::size_t count = parse_number<std::size_t>(word).value_or(0); count > 0) {
    return count;
  }
  throw Error("expected a count of at least 1, auto, a factor of the cores such as 1.5x, or unlimited");
}

std::optional<std::size_t> read_forks(std::string_view text) {
  constexpr std::size_t most_forks = 1024;
  if (text == "0") return std::nullopt;
  try {
    if (const std::size_t count = read_parallelism(text); count <= most_forks) return count;
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the error below lists the forms that --forks accepts
  }
  throw Error("expected a count of at most 1024, auto, or a factor of the cores such as 1.5x");
}

bool read_fork_unit(std::string_view text) {
  const std::string word = lower_case(text);
  if (word != "class" && word != "argument") throw Error("expected class or argument");
  return word == "argument";
}

Nanoseconds read_duration(std::string_view text) {
  if (const std::optional<Nanoseconds> duration = parse_duration(text)) return *duration;
  throw Error("expected a duration such as 20ms, 1.5s or 2min");
}

std::uint64_t read_seed(std::string_view text) {
  if (const std::optional<std::uint64_t> seed = parse_number<std::uint64_t>(text)) return *seed;
  throw Error("expected a whole number from 0 to 18446744073709551615");
}

ColorChoice read_color(std::string_view text) {
  const std::string word = lower_case(text);
  if (word == "auto") return ColorChoice::automatic;
  if (word == "always") return ColorChoice::always;
  if (word == "never") return ColorChoice::never;
  throw Error("expected auto, always or never");
}

std::string read_path(std::string_view text) {
  if (text.empty()) throw Error("expected a file's name");
  return std::string(text);
}

ReportRequest read_report(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string path = equals == std::string_view::npos ? "" : read_path(text.substr(equals + 1));
  const bool is_standard_output = path == "-" || path == "/dev/stdout" || path == "/dev/fd/1";
  return {std::string(trim(text.substr(0, equals))), is_standard_output ? "" : path};
}

Shard read_shard(std::string_view text) {
  constexpr std::size_t most_shards = 1'000'000;
  const std::vector<std::string_view> parts = split(text, '/');
  const std::size_t number = parse_number<std::size_t>(parts.front()).value_or(0);
  const std::size_t count = parts.size() == 2 ? parse_number<std::size_t>(parts.back()).value_or(0) : 0;
  if (number < 1 || number > count || count > most_shards)
    throw Error("expected I/N, such as 2/3, with I from 1 to N and N at most a million");
  return {number - 1, count};
}

CTestRequest read_ctest_request(std::string_view text) {
  for (const auto& [start, granularity] : {std::pair(std::string_view("class="), Granularity::whole_class),
                                           {"argument=", Granularity::argument},
                                           {"test=", Granularity::test}}) {
    if (text.starts_with(start)) return {granularity, read_path(text.substr(start.size()))};
  }
  throw Error("expected class=FILE, argument=FILE or test=FILE");
}

void add_pool(std::string_view text, ResourcePools& pools) {
  const std::size_t equals = text.find('=');
  const std::string name(trim(text.substr(0, equals)));
  if (equals == std::string_view::npos || name.empty() || trim(text.substr(equals + 1)).empty())
    throw Error("expected a name and its members, such as gpu=0,1");
  std::vector<std::string> members;
  std::set<std::string_view> seen;
  for (const std::string_view part : split(text.substr(equals + 1), ',')) {
    const std::string_view member = trim(part);
    if (member.empty()) throw Error("member " + std::to_string(members.size() + 1) + " is empty");
    if (!seen.insert(member).second) throw Error("the member " + in_quotes(member) + " is given twice");
    members.emplace_back(member);
  }
  const std::vector<std::string>& defined = pools.try_emplace(name, members).first->second;
  if (defined != members)
    throw Error("the pool " + in_quotes(name) + " already has the members " + in_quotes(join(defined, ",")) +
                "; give all its members in one list");
}

int read_skip_code(std::string_view text) {
  constexpr int first_free = 4;
  constexpr int last_free = 125;
  const int code = parse_number<int>(text).value_or(-1);
  if (code != 0 && (code < first_free || code > last_free))
    throw Error("expected 0, or a code from 4 to 125: the others have a meaning");
  return code;
}

}  // namespace argosy::detail
