#include "scope/scope_output.hpp"

#include "platform/standard_streams.hpp"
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
  ScopeRecorder* recorder = this_threads_recorder();
  // A thread whose scope has ended must not print into the scope that is running now.
  if (recorder == nullptr && this_threads_binding() != nullptr) recorder = scopes.run;
  scopes.capture->write(scopes.output_of(recorder), stream, bytes);
}

void echo(const KeptOutput& output, platform::Stream stream, std::string_view bytes, bool from_pipe) {
  if (StepObserver* observer = ActiveScopes::get().step_observer)
    observer->on_output(output.scope, stream, bytes, from_pipe);
}

}  // namespace

ScopeOutput::ScopeOutput(ScopeRecorder& run)
    : capture_(std::make_unique<Capture>(*ActiveScopes::get().output_of(&run), &route, &echo)) {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ActiveScopes::get().capture = capture_.get();
}

ScopeOutput::~ScopeOutput() {
  const std::lock_guard lock(ActiveScopes::get().mutex);
  ActiveScopes::get().capture = nullptr;
}

}  // namespace argosy::detail
