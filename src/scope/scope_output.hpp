// Connects the capture of output to the scopes.
#pragma once

#include <memory>

#include "scope/scope_recorder.hpp"

namespace argosy::detail {

class Capture;

/// While this object lives, what is printed goes to the scopes' recorders. No scope may be running when it is
/// constructed or destroyed.
class ScopeOutput {
 public:
  explicit ScopeOutput(ScopeRecorder& run);
  ScopeOutput(const ScopeOutput&) = delete;
  ScopeOutput& operator=(const ScopeOutput&) = delete;
  ~ScopeOutput();

  [[nodiscard]] Capture& capture() const { return *capture_; }

 private:
  std::unique_ptr<Capture> capture_;
};

}  // namespace argosy::detail
