// Lets the header of an adapter, such as <argosy/gmock.hpp>, set something up at the start of each run.
#pragma once

#include <argosy/context.hpp>

namespace argosy::detail {

struct ARGOSY_DETAIL_API RunHook {
  /// Adds `function` to a global list. Each run calls it before the first class. Whatever it stores in the context is
  /// destroyed after the last class.
  explicit RunHook(void (*function)(EngineContext&)) noexcept;

  void (*start)(EngineContext&);
  const RunHook* next;
};

}  // namespace argosy::detail
