// Ties the capture of output to the recorders.
#pragma once

#include <memory>

#include "scope/scope_recorder.hpp"

namespace argosy::detail {

class Capture;

/// While it lives, what is printed goes to the recorders. No scope may be running when it starts or ends.
class ScopeOutput {
 public:
  explicit ScopeOutput(ScopeRecorder& of_the_run);
  ScopeOutput(const ScopeOutput&) = delete;
  ScopeOutput& operator=(const ScopeOutput&) = delete;
  ~ScopeOutput();

  [[nodiscard]] Capture& capture() const { return *capture_; }

 private:
  std::unique_ptr<Capture> capture_;
};

}  // namespace argosy::detail
