#include "scope/stream_buffers.hpp"

#include <array>
#include <atomic>
#include <cstdio>
#include <iostream>

#include "platform/forks.hpp"

namespace argosy::detail {
namespace {

using platform::Stream;

thread_local int uncaptured_here = 0;
std::atomic<Route> current_route = nullptr;
bool was_synced = true;

// Replaces the buffer of one standard stream. It buffers nothing, so threads can write to it concurrently.
class Router final : public std::streambuf {
 public:
  Router(std::ostream& standard, Stream stream) : standard_(&standard), stream_(stream) {}

  void install() {
    standard_->flush();
    if (standard_->rdbuf() != this) original_ = standard_->rdbuf(this);
  }

  void remove() {
    if (standard_->rdbuf() == this) standard_->rdbuf(original_);
  }

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override {
    const std::string_view bytes(text, static_cast<std::size_t>(size));
    if (uses_c_stream()) return static_cast<std::streamsize>(std::fwrite(text, 1, bytes.size(), c_stream()));
    if (uncaptured_here > 0) {
      platform::write(stream_, bytes);
    } else {
      current_route.load()(stream_, bytes);
    }
    return size;
  }

  int_type overflow(int_type letter) override {
    const char byte = traits_type::to_char_type(letter);
    if (letter != traits_type::eof() && xsputn(&byte, 1) != 1) return traits_type::eof();
    return traits_type::not_eof(letter);
  }

  // Flushing a standard stream also flushes its C stream, which a test may count on before it redirects a descriptor.
  int sync() override {
    if (!platform::has_unflushed_output(stream_)) return 0;
    if (uses_c_stream()) return std::fflush(c_stream()) == 0 ? 0 : -1;
    if (uncaptured_here == 0 && stream_ == Stream::output) platform::try_to_flush_output();
    return 0;
  }

  // If this is true, the text takes the same way as without Argosy. A test that has redirected the descriptor wants the
  // text itself.
  [[nodiscard]] bool uses_c_stream() const {
    return platform::in_forked_child() || (uncaptured_here == 0 && platform::has_been_replaced(stream_));
  }

  [[nodiscard]] std::FILE* c_stream() const { return stream_ == Stream::output ? stdout : stderr; }

  std::ostream* standard_;
  Stream stream_;
  std::streambuf* original_ = nullptr;
};

// The routers are never destroyed, because a logger or a detached thread may have kept a pointer to one.
std::array<Router, 3>& routers() {
  static auto* const all =
      new std::array<Router, 3>{{{std::cout, Stream::output}, {std::cerr, Stream::error}, {std::clog, Stream::error}}};
  return *all;
}

// The call returns the current setting. Passing `true`, which is the default, does not change anything.
bool is_synced() { return std::ios::sync_with_stdio(true); }

}  // namespace

void install_stream_buffers(Route route) {
  current_route = route;
  was_synced = is_synced();
  for (Router& router : routers()) router.install();
}

void remove_stream_buffers() {
  for (Router& router : routers()) router.remove();
}

void reinstall_stream_buffers_if_unsynced() {
  if (was_synced && !is_synced()) install_stream_buffers(current_route);
}

Uncaptured::Uncaptured() { ++uncaptured_here; }

Uncaptured::~Uncaptured() { --uncaptured_here; }

}  // namespace argosy::detail
