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

 private:
  std::unique_ptr<Capture> capture_;
};

/// For a dying process: writes to the real standard error what is running, and the output that would be lost. It
/// allocates nothing and waits for no lock. Nothing may be printed or checked afterwards.
void say_last_words();

}  // namespace argosy::detail
