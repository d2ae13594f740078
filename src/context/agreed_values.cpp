#include "context/agreed_values.hpp"

#include <argosy/checks.hpp>

#include <fmt/format.h>

#include <optional>

#include "check/info.hpp"
#include "check/saved_errno.hpp"
#include "check/site.hpp"
#include "check/whole_text.hpp"
#include "context/access.hpp"
#include "context/contexts.hpp"
#include "platform/forks.hpp"
#include "scope/current_test.hpp"
#include "scope/recording.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Returns why the value cannot be stored, or nothing once it is.
std::optional<std::string> store_agreed_value(const TestContext* test, AgreedValue value) {
  if (test == nullptr) return "only a test, its BEFORE_EACH and AFTER_EACH, and threads bound to it can give a value";
  const TestFacts& facts = Access::facts(*test);
  if (facts.agreed_values == nullptr) return "the test's class needs the option .reference(argument)";
  if (facts.is_death_test) return "a death test cannot give a value, because its process ends";
  if (facts.agreed_values->add(std::move(value))) return std::nullopt;
  return fmt::format("a test can give at most {} values, of {} MiB in all", AgreedValues::max_count,
                     AgreedValues::max_total_size >> 20U);
}

std::optional<std::string> print_and_store(std::string_view name, Printable value, const Location& where) {
  if (platform::in_forked_child()) return "a forked child cannot give a value";
  if (name.size() > AgreedValues::max_name_size)
    return fmt::format("its name is longer than {} bytes", AgreedValues::max_name_size);
  const WholeText printed = whole_text_for(value, AgreedValues::max_value_size);
  if (!printed.problem.empty())
    return fmt::format("{}\n  value: {}", printed.problem, shorten(first_line(printed.text), Writer::default_limit));
  // A JSON report holds only valid UTF-8, and a merge must compare the same texts as a live run.
  AgreedValue agreed{escape_invalid_utf8(name), escape_invalid_utf8(printed.text), where};
  std::optional<std::string> problem;
  with_current_test([&](const TestContext* test) { problem = store_agreed_value(test, std::move(agreed)); });
  return problem;
}

}  // namespace

void AgreementCheck::add_printed(std::string_view name, Printable value) const {
  constexpr std::size_t max_check = 1000;
  const SavedErrno saved;
  const Site site = parse_site(site_);
  if (const std::optional<std::string> problem = print_and_store(name, value, site.where)) {
    record_failure(
        {Failure::Kind::framework, site.where,
         fmt::format("{} cannot be compared\n  {}{}", shorten(site.check, max_check), *problem, info_lines())});
  }
}

}  // namespace argosy::detail
