// Spells Argosy's locks in CTest's, which are exclusive and nothing else.
#pragma once

#include <map>
#include <set>
#include <string>

#include "plan/selection.hpp"

namespace argosy::detail {

/// A name has a fixed number of seats for readers, so that all programs agree on them. A reader takes the next seat,
/// and a writer all. A limit of n has n more seats.
class CTestLocks {
 public:
  struct Needs {
    std::set<std::string> locks;
    bool runs_alone = false;
  };

  /// For an entry that runs these tests of the class, `width` at once.
  Needs needs_of(const ClassDefinition& definition, const TestMask& tests, std::size_t width);

 private:
  void take_seats(const std::string& row, std::size_t wanted, std::size_t seats, Needs& needs);

  std::map<std::string, std::size_t> next_seat_;
};

}  // namespace argosy::detail
