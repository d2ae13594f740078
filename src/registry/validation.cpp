#include "registry/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "text/glob.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

using Errors = std::vector<Problem>;

void check_names(const ClassDefinition& definition, Errors& errors) {
  if (definition.name.empty() || is_hook_name(definition.name)) {
    errors.push_back({definition.where, fmt::format("{} cannot be a name", in_quotes(definition.name))});
  }
  if (definition.tests.empty())
    errors.push_back({definition.where, fmt::format("{} has no test", escape_name(definition.name))});
  if (definition.is_case) return;
  std::unordered_map<std::string_view, const TestDefinition*> seen;
  for (const TestDefinition& test : definition.tests) {
    if (test.name.empty() || is_hook_name(test.name))
      errors.push_back({test.body.where, fmt::format("{} cannot be a name", in_quotes(test.name))});
    const auto [first, is_new] = seen.emplace(test.name, &test);
    if (is_new) continue;
    const std::string other = place_text(first->second->body.where);
    const bool twice = other == place_text(test.body.where) && !test.body.path.empty();
    errors.push_back({test.body.where, fmt::format("duplicate id {}: {}", id_of(definition.subject_of(test)),
                                                   twice ? "its base is inherited twice, so inherit it virtually"
                                                         : "also defined at " + other)});
  }
}

void check_options(const ClassDefinition& definition, Errors& errors) {
  for (const TestDefinition& test : definition.tests) {
    if (test.options.should_die && test.options.should_fail)
      errors.push_back({test.body.where, ".should_die() and .should_fail() contradict each other"});
  }
}

void resolve_prerequisites(ClassDefinition& definition, Errors& errors) {
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t at = 0; at < definition.tests.size(); ++at) positions.emplace(definition.tests[at].name, at);
  for (std::size_t at = 0; at < definition.tests.size(); ++at) positions.emplace(definition.tests[at].identifier, at);
  for (TestDefinition& test : definition.tests) {
    for (const std::string& name : test.options.depends_on) {
      if (const auto found = positions.find(name); found != positions.end()) {
        test.prerequisites.push_back(found->second);
        continue;
      }
      Nearest nearest(name);
      for (const TestDefinition& other : definition.tests) nearest.consider(other.name);
      const std::string hint = definition.is_case   ? "; a TEST_CASE is a class of its own"
                               : nearest.is_close() ? fmt::format("; did you mean {}?", in_quotes(nearest.best()))
                                                    : "";
      errors.push_back({test.body.where, fmt::format("{} depends on {}, which is no test of its class{}",
                                                     id_of(definition.subject_of(test)), in_quotes(name), hint)});
    }
  }
}

// Finds circular dependencies between the tests of one class, by a depth-first search.
class CycleSearch {
 public:
  CycleSearch(const ClassDefinition& definition, Errors& errors)
      : definition_(&definition), errors_(&errors), visited_(definition.tests.size()) {}

  void visit(std::size_t test) {
    if (const auto again = std::find(path_.begin(), path_.end(), test); again != path_.end()) {
      std::string cycle;
      for (auto step = again; step != path_.end(); ++step)
        cycle += escape_name(definition_->tests[*step].name) + " -> ";
      const TestDefinition& first = definition_->tests[test];
      errors_->push_back(
          {first.body.where, fmt::format("circular dependency in {}: {}{}", escape_name(definition_->name), cycle,
                                         escape_name(first.name))});
    }
    if (visited_[test]) return;
    visited_[test] = true;
    path_.push_back(test);
    for (const std::size_t prerequisite : definition_->tests[test].prerequisites) visit(prerequisite);
    path_.pop_back();
  }

 private:
  const ClassDefinition* definition_;
  Errors* errors_;
  std::vector<bool> visited_;
  std::vector<std::size_t> path_;
};

void collect_limits(Definitions& definitions) {
  std::map<std::string, const DeclaredLock*> first_use;
  const auto collect = [&](const Options& options) {
    for (const DeclaredLock& lock : options.locks) {
      if (lock.kind != LockKind::limit && lock.kind != LockKind::one_of) continue;
      const DeclaredLock& first = *first_use.emplace(lock.name, &lock).first->second;
      if (first.kind != lock.kind) {
        const auto [pool, limit] = lock.kind == LockKind::one_of ? std::pair(&lock, &first) : std::pair(&first, &lock);
        definitions.errors.push_back(
            {limit->where, fmt::format("{} has a .limit() here, but is a pool for .one_of() at {}",
                                       in_quotes(lock.name), place_text(pool->where))});
        continue;
      }
      if (lock.kind == LockKind::one_of) continue;
      definitions.limits.emplace(lock.name, lock.limit);
      if (first.limit == lock.limit) continue;
      definitions.errors.push_back(
          {lock.where, fmt::format("{} has the limit {} here, and {} at {}", in_quotes(lock.name), lock.limit,
                                   first.limit, place_text(first.where))});
    }
  };
  for (const ClassDefinition& definition : definitions.classes) {
    collect(definition.options);
    for (const TestDefinition& test : definition.tests) collect(test.options);
  }
}

}  // namespace

void validate(Definitions& definitions) {
  const ClassDefinition* previous = nullptr;
  for (ClassDefinition& definition : definitions.classes) {
    if (previous != nullptr && previous->name == definition.name) {
      const std::string other = place_text(previous->where);
      definitions.errors.push_back(
          {definition.where, fmt::format("duplicate id {}: {}", escape_name(definition.name),
                                         other == place_text(definition.where)
                                             ? "this line defines several classes, as a template with one .name() or "
                                               "an anonymous namespace in a header does"
                                             : "also defined at " + other + "; rename one, or give it a .name()")});
    }
    previous = &definition;
    check_names(definition, definitions.errors);
    check_options(definition, definitions.errors);
    resolve_prerequisites(definition, definitions.errors);
    CycleSearch search(definition, definitions.errors);
    for (std::size_t test = 0; test < definition.tests.size(); ++test) search.visit(test);
  }
  collect_limits(definitions);
}

}  // namespace argosy::detail
