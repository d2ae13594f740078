#include "results/run_record.hpp"

#include <algorithm>
#include <iterator>

#include "events/totals.hpp"

namespace argosy::detail {
namespace {

template <class Kind>
Teardown teardown_in(const Kind& event) {
  return {hook_id(event.subject, event.step), event.step, std::string(event.fixture)};
}

}  // namespace

void RunRecord::on_event(const Event& event) {
  agreement.on_event(event);
  if (const auto* test = event.as<TestFinished>()) {
    ++tests_reported;
    count(totals, test->status);
    if (test->status == Status::failed) failed_tests.insert(id_of(test->subject));
    if (!test->blocked_by.empty()) blocked_tests.insert(id_of(test->subject));
  } else if (const auto* hook = event.as<HookFailed>()) {
    count(totals, Status::failed);
    if (hook->exit_code != 0) {
      special_exit_codes.insert(hook->exit_code);
    } else {
      failed_hooks.insert(hook_id(hook->subject, hook->step));
    }
  } else if (const auto* expected = event.as<TestsExpected>()) {
    tests_expected += expected->count;
  } else if (event.as<TestListed>() != nullptr) {
    ++tests_reported;
  } else if (event.as<PassStarted>() != nullptr) {
    const auto ends_with_its_pass = [](const auto& entry) { return entry.first.hook != run_id; };
    std::ranges::copy_if(lost_teardowns, std::inserter(lost_in_earlier_passes, lost_in_earlier_passes.end()),
                         ends_with_its_pass);
    std::erase_if(lost_teardowns, ends_with_its_pass);
  } else if (const auto* lost = event.as<TeardownLost>()) {
    lost_teardowns.insert_or_assign(teardown_in(*lost), std::string(lost->cause));
  } else if (const auto* made_up = event.as<TeardownMadeUp>()) {
    lost_teardowns.erase(teardown_in(*made_up));
  }
}

}  // namespace argosy::detail
