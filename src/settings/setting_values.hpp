// Reads the value of a setting from its text. If the text is not valid, each function throws an Error that says what
// was expected. The caller adds the name and the origin of the setting.
#pragma once

#include <string_view>

#include "context/resource_pools.hpp"
#include "settings/settings.hpp"
#include "text/values.hpp"

namespace argosy::detail {

/// Reads a truth value such as true, no, on or 0.
bool read_flag(std::string_view text);
/// Reads a whole number of at least `minimum`.
std::size_t read_count(std::string_view text, std::size_t minimum);
/// Reads a count, "auto" for the usable cores, a factor of the cores such as "1.5x", or "unlimited".
std::size_t read_parallelism(std::string_view text);
/// Reads the number of workers. Returns nothing for "0", which means that no workers are used.
std::optional<std::size_t> read_forks(std::string_view text);
/// Returns true for "argument" and false for "class".
bool read_fork_unit(std::string_view text);
/// Reads a duration such as "20ms" or "1.5s".
Nanoseconds read_duration(std::string_view text);
/// Reads an unsigned 64-bit number.
std::uint64_t read_seed(std::string_view text);
/// Reads "auto", "always" or "never".
ColorChoice read_color(std::string_view text);
/// Reads the name of a file, which cannot be empty.
std::string read_path(std::string_view text);
/// Reads "KIND" or "KIND=FILE". The kind is checked later, when the user's reporters are known.
ReportRequest read_report(std::string_view text);
/// Reads "I/N".
Shard read_shard(std::string_view text);
/// Reads "class=FILE", "argument=FILE" or "test=FILE".
CTestRequest read_ctest_request(std::string_view text);
/// Reads "NAME=A,B", and adds that pool. Blanks around the name and around each member are ignored.
void add_pool(std::string_view text, ResourcePools& pools);
/// Reads 0, or an exit code that has no other meaning for Argosy or for a shell.
int read_skip_code(std::string_view text);

}  // namespace argosy::detail
