#include "scope/scope_output.hpp"

#include "scope/active_scopes.hpp"

namespace argosy::detail {
namespace {

void route(platform::Stream stream, std::string_view bytes) {
  ActiveScopes& scopes = ActiveScopes::get();
  std::unique_lock lock(scopes.mutex);
  if (scopes.capture == nullptr) {
    lock.unlock();
    platform::write(stream, bytes);
    return;
  }
  ScopeRecorder* recorder = scopes.own_recorder();
  // A thread whose scope has ended must not print into the one that runs now.
  if (recorder == nullptr && bound_here != nullptr && bound_here != &scopes.nobody) recorder = scopes.run;
  scopes.capture->write(ActiveScopes::output_of(recorder), stream, bytes);
}

void echo(const KeptOutput& output, platform::Stream stream, std::string_view bytes, bool from_pipe) {
  if (Witness* witness = ActiveScopes::get().witness)
    witness->printed(ScopeRecorder::key_of(output), stream, bytes, from_pipe);
}

}  // namespace

ScopeOutput::ScopeOutput(ScopeRecorder& of_the_run)
    : capture_(std::make_unique<Capture>(*ActiveScopes::output_of(&of_the_run), &route, &echo)) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ActiveScopes::get().capture = capture_.get();
}

ScopeOutput::~ScopeOutput() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ActiveScopes::get().capture = nullptr;
}

}  // namespace argosy::detail
