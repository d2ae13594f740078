#include "report/rerun_command.hpp"

#include <fmt/format.h>

#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

void RerunCommand::on_event(const Event& event) {
  if (const auto* pass = event.as<PassStarted>()) current_ = *pass;
  pass_ = current_;
  if (const auto* hook = event.as<HookFailed>(); hook != nullptr && hook->pass != 0) pass_.pass = hook->pass;
  if (const auto* run = event.as<RunStarted>()) {
    command_ = run->command;
    seed_ = run->seed;
  }
}

std::string RerunCommand::command_for(const std::string& id) const {
  const std::string seed = seed_ ? fmt::format(" --seed {}", *seed_ + pass_.pass - 1) : "";
  return command_ + seed + (id.starts_with('-') ? " -- " : " ") + quote_for_shell(id);
}

std::string RerunCommand::pass_suffix() const { return pass_.passes > 1 ? fmt::format(" (pass {})", pass_.pass) : ""; }

}  // namespace argosy::detail
