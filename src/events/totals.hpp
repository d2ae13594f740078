// Adds one result to the totals.
#pragma once

#include <argosy/events.hpp>

namespace argosy::detail {

inline void count(Totals& totals, Status status) {
  switch (status) {
    case Status::flaky: ++totals.flaky; [[fallthrough]];
    case Status::passed: ++totals.passed; break;
    case Status::failed: ++totals.failed; break;
    case Status::skipped: ++totals.skipped; break;
  }
}

}  // namespace argosy::detail
