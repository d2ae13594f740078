// Lets an adapter's header set something up for each run.
#pragma once

#include <argosy/context.hpp>

namespace argosy::detail {

struct ARGOSY_DETAIL_API RunHook {
  /// `function` is called before the first class. What it puts in the context is destroyed after the last.
  explicit RunHook(void (*function)(EngineContext&)) noexcept;

  void (*start)(EngineContext&);
  const RunHook* next;
};

}  // namespace argosy::detail
