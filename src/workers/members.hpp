// Lists the members of the types that are sent between processes, for encoding.cpp.
//
// A structured binding must name every member of a struct. So if a member is added to one of these types and its count
// here is not changed, the code does not compile. A member can therefore never be left out of a message by mistake.
#pragma once

#include <type_traits>

#include "workers/protocol.hpp"

namespace argosy::detail {

template <class T>
inline constexpr std::size_t member_count = 0;

// clang-format off
template <> inline constexpr std::size_t member_count<WorkerSetup> = 10;
template <> inline constexpr std::size_t member_count<RunFlags> = 26;
template <> inline constexpr std::size_t member_count<TestExpectation> = 4;
template <> inline constexpr std::size_t member_count<ClassExcerpt> = 3;
template <> inline constexpr std::size_t member_count<Assignment> = 9;
template <> inline constexpr std::size_t member_count<AssignedArgument> = 6;
template <> inline constexpr std::size_t member_count<ArgumentBatch> = 3;
template <> inline constexpr std::size_t member_count<LocksGranted> = 4;
template <> inline constexpr std::size_t member_count<Stop> = 1;
template <> inline constexpr std::size_t member_count<Supplied> = 4;
template <> inline constexpr std::size_t member_count<ClassSkipped> = 1;
template <> inline constexpr std::size_t member_count<ArgumentSkipped> = 3;
template <> inline constexpr std::size_t member_count<StepStuck> = 4;
template <> inline constexpr std::size_t member_count<LocksWanted> = 5;
template <> inline constexpr std::size_t member_count<LocksReleased> = 1;
template <> inline constexpr std::size_t member_count<AllWaiting> = 1;
template <> inline constexpr std::size_t member_count<KeyRead> = 2;
template <> inline constexpr std::size_t member_count<Printed> = 4;
template <> inline constexpr std::size_t member_count<Interrupted> = 1;
template <> inline constexpr std::size_t member_count<Leaving> = 1;
template <> inline constexpr std::size_t member_count<StepState> = 10;
template <> inline constexpr std::size_t member_count<ScopeName> = 3;
template <> inline constexpr std::size_t member_count<FailureRecorded> = 3;
template <> inline constexpr std::size_t member_count<FailureReworded> = 3;
template <> inline constexpr std::size_t member_count<StepJudged> = 4;
template <> inline constexpr std::size_t member_count<Teardown> = 3;
template <> inline constexpr std::size_t member_count<TeardownNoted> = 2;
template <> inline constexpr std::size_t member_count<LatchUsed> = 2;
template <> inline constexpr std::size_t member_count<Outcome> = 8;
template <> inline constexpr std::size_t member_count<ProcessLog> = 3;
template <> inline constexpr std::size_t member_count<LogNoted> = 3;
template <> inline constexpr std::size_t member_count<SkipCause> = 4;
template <> inline constexpr std::size_t member_count<OutputText> = 2;
template <> inline constexpr std::size_t member_count<Subject> = 4;
template <> inline constexpr std::size_t member_count<ConfigValues> = 3;
template <> inline constexpr std::size_t member_count<LockSet> = 4;
template <> inline constexpr std::size_t member_count<Lock> = 5;
template <> inline constexpr std::size_t member_count<HeldMembers> = 1;
template <> inline constexpr std::size_t member_count<Tick> = 1;
template <> inline constexpr std::size_t member_count<TestListed> = 2;
// clang-format on

/// Calls `function` with all members of `value` as its arguments.
template <class Value, class Function>
void with_members([[maybe_unused]] Value& value, [[maybe_unused]] Function& function) {
  constexpr std::size_t count = member_count<std::remove_const_t<Value>>;
  if constexpr (count == 1) {
    auto& [a] = value;
    function(a);
  } else if constexpr (count == 2) {
    auto& [a, b] = value;
    function(a, b);
  } else if constexpr (count == 3) {
    auto& [a, b, c] = value;
    function(a, b, c);
  } else if constexpr (count == 4) {
    auto& [a, b, c, d] = value;
    function(a, b, c, d);
  } else if constexpr (count == 5) {
    auto& [a, b, c, d, e] = value;
    function(a, b, c, d, e);
  } else if constexpr (count == 6) {
    auto& [a, b, c, d, e, f] = value;
    function(a, b, c, d, e, f);
  } else if constexpr (count == 7) {
    auto& [a, b, c, d, e, f, g] = value;
    function(a, b, c, d, e, f, g);
  } else if constexpr (count == 8) {
    auto& [a, b, c, d, e, f, g, h] = value;
    function(a, b, c, d, e, f, g, h);
  } else if constexpr (count == 9) {
    auto& [a, b, c, d, e, f, g, h, i] = value;
    function(a, b, c, d, e, f, g, h, i);
  } else if constexpr (count == 10) {
    auto& [a, b, c, d, e, f, g, h, i, j] = value;
    function(a, b, c, d, e, f, g, h, i, j);
  } else if constexpr (count == 26) {
    auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z] = value;
    function(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z);
  } else {
    static_assert(count == 0 && std::is_empty_v<Value>,
                  "give this type its member_count, and add a case for a new count");
  }
}

}  // namespace argosy::detail
