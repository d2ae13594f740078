// The data that the public context classes point to.
#pragma once

#include <argosy/context.hpp>

#include <string>
#include <vector>

#include "context/failure_notes.hpp"
#include "context/fixture_cache.hpp"
#include "events/events.hpp"

namespace argosy::detail {

/// What all contexts of one process share.
struct EngineServices {
  Config config;
  FixtureCache fixtures;
  std::size_t worker_number;
  FailureNotes failure_notes{};
};

struct ClassFacts {
  const std::string* name;
  const std::vector<std::string>* tags;
  std::size_t argument_parallelism;
  std::size_t test_parallelism;
};

struct TestFacts {
  const std::string* name;
  const std::vector<std::string>* tags;
  const Subject* subject;
  std::size_t attempt;
};

}  // namespace argosy::detail
