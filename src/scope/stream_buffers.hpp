// Stands in for the buffers of std::cout, cerr and clog.
#pragma once

#include <string_view>

#include "platform/process.hpp"

namespace argosy::detail {

using Route = void (*)(platform::Stream, std::string_view);

/// From here on, the three streams call `route`. So do copies of their buffers that outlast remove_stream_buffers().
void install_stream_buffers(Route route);
void remove_stream_buffers();

/// For a moment when no step runs: takes the streams back from a call of sync_with_stdio(false), and flushes them.
void reinstall_stream_buffers_if_unsynced();

/// While it lives, what this thread writes to the three streams goes to the real ones.
class Uncaptured {
 public:
  Uncaptured();
  Uncaptured(const Uncaptured&) = delete;
  Uncaptured& operator=(const Uncaptured&) = delete;
  ~Uncaptured();
};

}  // namespace argosy::detail
