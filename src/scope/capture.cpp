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

Capture::Capture(KeptOutput& run_output, Route route, Echo echo) : run_output_(&run_output), echo_(echo) {
  platform::remember_stream_files();
  install_stream_buffers(route);
}

void Capture::release_descriptors() {
  redirection_.restore();
  platform::remember_stream_files();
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
  // The watchdog has ended, so without a reader, flushing the buffered output into a full pipe would block forever.
  if (was_active && platform::has_unflushed_output()) start_reader();
  release_descriptors();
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
  // If no scope was running, the pipes hold nothing that belongs to a scope.
  const bool drains = std::exchange(running_, count) > 0 && redirection_.active();
  if (sole == sole_) return;
  if (count == 0) reinstall_stream_buffers_if_unsynced();
  // The mutex keeps the reader from writing to the output of a scope that has ended. The run's output never goes away,
  // so no lock is needed to switch from the run to a scope.
  if (!drains && sole_ == nullptr) return sole_.store(sole, std::memory_order_release);
  if (drains && platform::has_unflushed_output()) try_for_a_moment(&platform::try_to_flush_output);
  const std::lock_guard lock(mutex_);
  if (drains) drain();
  sole_.store(sole, std::memory_order_release);
}

void Capture::write(KeptOutput* owner, Stream stream, std::string_view bytes) {
  // Text that the same scope has already written to the descriptors must come first.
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

OutputText Capture::copy_after_crash(KeptOutput& output) {
  platform::try_to_flush_output();
  if (!try_for_a_moment([&] { return mutex_.try_lock(); })) return {};
  const std::lock_guard lock(mutex_, std::adopt_lock);
  OutputText text = output.copy();
  if (&output != &default_output() || !redirection_.active()) return text;
  // The rest goes into new memory. Growing `output` could wait forever for a heap that the crashed thread has locked.
  KeptOutput rest;
  redirection_.drain([&](Stream stream, std::string_view bytes) {
    rest.append(stream, bytes);
    echo_(output, stream, bytes, true);
  });
  text.append(rest.take().view());
  return text;
}

}  // namespace argosy::detail
