// Replaces the buffers of std::cout, std::cerr and std::clog, so that each write can be traced to its thread.
#pragma once

#include <string_view>

#include "platform/standard_streams.hpp"

namespace argosy::detail {

/// Receives the bytes that were written to one of the three streams, on the thread that wrote them.
using Route = void (*)(platform::Stream, std::string_view);

/// Makes the three streams call `route`, except while a test has redirected their descriptors. A pointer to one of
/// their buffers that is kept after remove_stream_buffers() goes on calling it.
void install_stream_buffers(Route route);
void remove_stream_buffers();

/// A call of sync_with_stdio(false) replaces the streams' buffers. If that has happened, this flushes the streams and
/// installs the buffers again. Call it only while no step is running.
void reinstall_stream_buffers_if_unsynced();

/// While this object lives, what the calling thread writes to the three streams is not captured.
class Uncaptured {
 public:
  Uncaptured();
  Uncaptured(const Uncaptured&) = delete;
  Uncaptured& operator=(const Uncaptured&) = delete;
  ~Uncaptured();
};

}  // namespace argosy::detail
