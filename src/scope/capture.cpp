#include "scope/capture.hpp"

#include <chrono>
#include <thread>
#include <utility>

namespace argosy::detail {
namespace {

using platform::Stream;

template <class Attempt>
bool try_for_a_moment(const Attempt& attempt) {
  constexpr int tries = 200;
  for (int count = 0; count < tries; ++count) {
    if (attempt()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

}  // namespace

Capture::Capture(KeptOutput& of_the_run, Route route, Echo echo) : of_the_run_(&of_the_run), echo_(echo) {
  install_stream_buffers(route);
}

std::array<platform::Watch, 2> Capture::watches() const {
  return reader_.is_running() ? std::array<platform::Watch, 2>{} : redirection_.watches();
}

void Capture::start_reader() {
  if (reader_.is_running() || !redirection_.active()) return;
  reader_.start([this] {
    while (redirection_.wait()) {
      const std::lock_guard lock(mutex_);
      drain();
    }
  });
  if (reader_.is_running() || !try_for_a_moment([&] { return mutex_.try_lock(); })) return;
  const std::lock_guard lock(mutex_, std::adopt_lock);
  drain();
}

Capture::~Capture() {
  remove_stream_buffers();
  const bool was_active = redirection_.active();
  // With the watchdog gone, nobody would make room for what is still buffered.
  if (was_active && platform::has_unflushed_output()) start_reader();
  redirection_.restore();
  if (reader_.is_running()) {
    redirection_.interrupt();
    reader_.join();
  }
  if (was_active) drain();
}

void Capture::drain() {
  redirection_.drain([this](Stream stream, std::string_view bytes) {
    KeptOutput& output = default_output();
    output.append(stream, bytes);
    echo_(output, stream, bytes, true);
  });
}

void Capture::set_running(std::size_t count, KeptOutput* sole) {
  // Where none ran, no scope has output in the pipes.
  const bool drains = std::exchange(running_, count) > 0 && redirection_.active();
  if (sole == sole_) return;
  if (count == 0) reinstall_stream_buffers_if_unsynced();
  // The lock keeps the reader from a scope's output once that is gone. The run's stays.
  if (!drains && sole_ == nullptr) return sole_.store(sole, std::memory_order_release);
  if (drains && platform::has_unflushed_output()) try_for_a_moment(&platform::try_to_flush_output);
  const std::lock_guard lock(mutex_);
  if (drains) drain();
  sole_.store(sole, std::memory_order_release);
}

void Capture::write(KeptOutput* owner, Stream stream, std::string_view bytes) {
  // What the same scope has printed in other ways comes first.
  const bool drains = redirection_.active() && sole_ != nullptr && (owner == nullptr || owner == sole_);
  if (drains) platform::try_to_flush_output();
  const std::lock_guard lock(mutex_);
  if (drains) drain();
  KeptOutput& output = owner != nullptr ? *owner : default_output();
  output.append(stream, bytes);
  echo_(output, stream, bytes, false);
}

OutputText Capture::take(KeptOutput& output) {
  const std::lock_guard lock(mutex_);
  return output.take();
}

OutputText Capture::take_with_what_is_in_transit(KeptOutput& output) {
  platform::try_to_flush_output();
  if (!try_for_a_moment([&] { return mutex_.try_lock(); })) return {};
  const std::lock_guard lock(mutex_, std::adopt_lock);
  OutputText text = output.copy();
  if (&output != &default_output() || !redirection_.active()) return text;
  // Into memory of this thread's own: see PiecewiseText.
  KeptOutput rest;
  redirection_.drain([&](Stream stream, std::string_view bytes) {
    rest.append(stream, bytes);
    echo_(output, stream, bytes, true);
  });
  text.append(rest.take());
  return text;
}

}  // namespace argosy::detail
