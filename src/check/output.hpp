// Ties the capture of output to the ledgers.
#pragma once

#include <memory>

#include "check/ledger.hpp"

namespace argosy::detail {

class Capture;

/// While it lives, what is printed goes to the ledgers. No scope may be running when it starts or ends.
class OutputToLedgers {
 public:
  explicit OutputToLedgers(Ledger& of_the_run);
  OutputToLedgers(const OutputToLedgers&) = delete;
  OutputToLedgers& operator=(const OutputToLedgers&) = delete;
  ~OutputToLedgers();

  [[nodiscard]] Capture& capture() const { return *capture_; }

 private:
  std::unique_ptr<Capture> capture_;
};

}  // namespace argosy::detail
