#include "capture/capture.hpp"

#include <chrono>
#include <cstdio>
#include <iostream>

namespace argosy::detail {
namespace {

using platform::Stream;

thread_local int uncaptured_here = 0;

void write_to_c_stream(Stream stream, std::string_view bytes) {
  std::fwrite(bytes.data(), 1, bytes.size(), stream == Stream::output ? stdout : stderr);
}

}  // namespace

// It has no buffer, so threads share nothing in it.
class Capture::Router final : public std::streambuf {
 public:
  Router(std::ostream& standard, Stream stream, Hooks hooks)
      : standard_(&standard), stream_(stream), hooks_(hooks), original_(standard.rdbuf(this)) {}

  ~Router() override {
    // sync_with_stdio(false) has destroyed the original where it replaced this one.
    if (standard_->rdbuf() == this) standard_->rdbuf(original_);
  }

 private:
  std::streamsize xsputn(const char* text, std::streamsize size) override {
    const std::string_view bytes(text, static_cast<std::size_t>(size));
    if (uncaptured_here > 0) {
      platform::write(stream_, bytes);
    } else if (platform::in_forked_child()) {
      write_to_c_stream(stream_, bytes);
    } else {
      hooks_.route(stream_, bytes);
    }
    return size;
  }

  int_type overflow(int_type letter) override {
    const char byte = traits_type::to_char_type(letter);
    if (letter != traits_type::eof()) xsputn(&byte, 1);
    return traits_type::not_eof(letter);
  }

  int sync() override { return stream_ == Stream::output ? std::fflush(stdout) : 0; }

  std::ostream* standard_;
  Stream stream_;
  Hooks hooks_;
  std::streambuf* original_;
};

Capture::Capture(KeptOutput& of_the_run, Hooks hooks) : of_the_run_(&of_the_run), redirection_(hooks.last_words) {
  if (redirection_.active()) {
    reader_ = platform::start_service_thread([this] {
      while (redirection_.wait()) {
        const std::lock_guard lock(mutex_);
        drain();
      }
    });
  }
  if (!reader_.joinable()) redirection_.restore();
  routers_.push_back(std::make_unique<Router>(std::cout, Stream::output, hooks));
  routers_.push_back(std::make_unique<Router>(std::cerr, Stream::error, hooks));
  routers_.push_back(std::make_unique<Router>(std::clog, Stream::error, hooks));
}

Capture::~Capture() {
  routers_.clear();
  redirection_.restore();
  if (!reader_.joinable()) return;
  redirection_.interrupt();
  reader_.join();
  drain();
}

void Capture::drain() {
  redirection_.drain([this](Stream stream, std::string_view bytes) {
    (sole_ != nullptr ? sole_ : of_the_run_)->append(stream, bytes);
  });
}

void Capture::set_sole(KeptOutput* sole, bool after_idle) {
  if (sole == sole_) return;
  // The one system call of a drain costs more than all the rest of an empty test.
  const bool drains = reader_.joinable() && !after_idle;
  if (drains) std::fflush(stdout);
  const std::lock_guard lock(mutex_);
  if (drains) drain();
  sole_ = sole;
}

void Capture::write(KeptOutput* owner, Stream stream, std::string_view bytes) {
  // Through the pipe where that leads to the same place, to keep the order with printf.
  if (reader_.joinable() && (owner == nullptr || owner == sole_)) return write_to_c_stream(stream, bytes);
  const std::lock_guard lock(mutex_);
  (owner != nullptr ? owner : of_the_run_)->append(stream, bytes);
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

Uncaptured::Uncaptured() { ++uncaptured_here; }

Uncaptured::~Uncaptured() { --uncaptured_here; }

bool lock_for_good(std::mutex& mutex) {
  constexpr int tries = 200;
  for (int attempt = 0; attempt < tries; ++attempt) {
    if (mutex.try_lock()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

}  // namespace argosy::detail
