#include "capture/capture.hpp"

#include <chrono>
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

Capture::Capture(KeptOutput& of_the_run, Route route, void (*last_words)())
    : of_the_run_(&of_the_run), redirection_(last_words) {
  if (redirection_.active()) {
    reader_ = platform::start_service_thread([this] {
      while (redirection_.wait()) {
        const std::lock_guard lock(mutex_);
        drain();
      }
    });
  }
  if (!reader_.joinable()) redirection_.restore();
  install_routers(route);
}

Capture::~Capture() {
  remove_routers();
  redirection_.restore();
  if (!reader_.joinable()) return;
  redirection_.interrupt();
  reader_.join();
  drain();
}

void Capture::drain() {
  redirection_.drain([this](Stream stream, std::string_view bytes) { default_output().append(stream, bytes); });
}

void Capture::set_running(std::size_t count, KeptOutput* sole) {
  // Where none ran, no scope has output in the pipes. A drain's one system call costs more than an empty test.
  const bool drains = std::exchange(running_, count) > 0 && reader_.joinable();
  if (sole == sole_) return;
  if (count == 0) reinstall_routers_if_unsynced();
  if (drains) try_for_a_moment(&platform::try_to_flush_output);
  const std::lock_guard lock(mutex_);
  if (drains) drain();
  sole_ = sole;
}

void Capture::write(KeptOutput* owner, Stream stream, std::string_view bytes) {
  // What the same scope has printed in other ways comes first.
  const bool drains = reader_.joinable() && sole_ != nullptr && (owner == nullptr || owner == sole_);
  if (drains) platform::try_to_flush_output();
  const std::lock_guard lock(mutex_);
  if (drains) drain();
  (owner != nullptr ? *owner : default_output()).append(stream, bytes);
}

OutputText Capture::take(KeptOutput& output) {
  const std::lock_guard lock(mutex_);
  return output.take();
}

bool Capture::freeze() {
  if (!lock_for_good(mutex_)) return false;
  of_the_run_->spill();
  if (sole_ != nullptr) sole_->spill();
  redirection_.drain(
      [](Stream /*stream*/, std::string_view bytes) { platform::write_in_handler(Stream::error, bytes); });
  return true;
}

bool lock_for_good(std::mutex& mutex) {
  return try_for_a_moment([&] { return mutex.try_lock(); });
}

}  // namespace argosy::detail
