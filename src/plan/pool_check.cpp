#include "plan/pool_check.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <map>

#include "text/strings.hpp"

namespace argosy::detail {

void check_pools(const Plan& plan, const ResourcePools& pools) {
  // The problems are by name, so that each is reported once, with the first class that has it.
  std::map<std::string, std::string> problems;
  const auto check = [&](const LockSet& locks, const ClassDefinition& definition) {
    for (const auto& [name, use] : locks.locks) {
      if (use.permits == 0 || use.is_pool == pools.contains(name) || problems.contains(name)) continue;
      const std::string id = id_of({definition.name, {}, {}});
      problems[name] = use.is_pool
                           ? fmt::format("{} needs a pool, but {}", id, describe_undefined_pool(name, pools))
                           : fmt::format("{} has a .limit() on {}, which --pool defines as a pool: use .one_of()", id,
                                         in_quotes(name));
    }
  };
  for (const ClassPlan& planned : plan.classes) {
    if (!planned.layout.runs_any) continue;
    if (planned.class_locks != nullptr) check(*planned.class_locks, *planned.definition);
    check(planned.argument_locks, *planned.definition);
    check(planned.locks_of_tests, *planned.definition);
  }
  if (problems.empty()) return;
  std::vector<std::string> messages;
  messages.reserve(problems.size());
  for (const auto& [name, message] : problems) messages.push_back(message);
  throw Error(join(messages, "; "));
}

}  // namespace argosy::detail
