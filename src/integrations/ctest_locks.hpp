// Translates Argosy's locks into CTest's resource locks, which are always exclusive.
#pragma once

#include <map>
#include <set>
#include <string>

#include "plan/selection.hpp"

namespace argosy::detail {

/// Represents a shared lock by several numbered resource locks. Each lock name has a fixed number of them for readers,
/// such as "db#reader1", so that all test programs agree on the names. A reader takes one, in round-robin order, and a
/// writer takes all. A limit of n has n resource locks of its own, such as "db#limit1".
class CTestLocks {
 public:
  struct Properties {
    /// The value of RESOURCE_LOCK.
    std::set<std::string> resource_locks;
    /// The value of RUN_SERIAL.
    bool run_serial = false;
  };

  /// Returns the properties of an entry that runs the given tests of the class, at most `width` of them concurrently.
  Properties properties_for(const ClassDefinition& definition, const TestMask& tests, std::size_t width);

 private:
  /// Adds `wanted` of the resource locks whose names are `prefix` followed by a number from 1 to `count`.
  void add_numbered_locks(const std::string& prefix, std::size_t wanted, std::size_t count, Properties& properties);

  std::map<std::string, std::size_t> times_taken_by_prefix_;
};

}  // namespace argosy::detail
