#include "registry/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "registry/rows.hpp"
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

// The name of a nested class, and that of a test without its row, each stand for a group of tests.
void check_group_names(const ClassDefinition& definition, Errors& errors) {
  if (definition.tests_by_name.empty() && definition.nested.empty()) return;
  std::unordered_map<std::string_view, const Location*> seen;
  for (const TestDefinition& test : definition.tests) seen.emplace(test.name, &test.body.where);
  const auto add = [&](const std::string& name, const Location& where) {
    if (const auto [first, is_new] = seen.emplace(name, &where); !is_new) {
      errors.push_back({where, fmt::format("duplicate id {}: also defined at {}", id_of({definition.name, name, {}}),
                                           place_text(*first->second))});
    }
  };
  for (const NestedClass& nested : definition.nested) {
    add(nested.name, nested.where);
    if (!definition.tests_by_name.contains(nested.name))
      errors.push_back({nested.where, fmt::format("{} has no test", id_of({definition.name, nested.name, {}}))});
  }
  for (const TestDefinition& test : definition.tests) {
    if (test.row != nullptr && test.row->index == 0) add(test.group_names.front(), test.body.where);
  }
}

// The same for a TEST_CASE with rows, whose name stands for several classes.
void check_names_of_cases_with_rows(Definitions& definitions) {
  std::unordered_map<std::string_view, const Location*> seen;
  for (const ClassDefinition& definition : definitions.classes) {
    if (!definition.is_case || definition.tests.front().row == nullptr || definition.tests.front().row->index > 0)
      continue;
    const std::string& name = definition.tests.front().group_names.front();
    const ClassDefinition* same_name = definitions.find_class(name);
    const Location* other =
        same_name != nullptr ? &same_name->where : seen.emplace(name, &definition.where).first->second;
    if (other == &definition.where) continue;
    definitions.errors.push_back(
        {definition.where, fmt::format("duplicate id {}: also defined at {}", escape_name(name), place_text(*other))});
  }
}

void check_options(const ClassDefinition& definition, Errors& errors) {
  for (const TestDefinition& test : definition.tests) {
    if (test.options.should_die && test.options.should_fail)
      errors.push_back({test.body.where, ".should_die() and .should_fail() contradict each other"});
  }
}

// Finds the tests that a name in `.depends_on()` means.
class PrerequisiteFinder {
 public:
  explicit PrerequisiteFinder(const ClassDefinition& definition) : definition_(&definition) {
    for (std::size_t at = 0; at < definition.tests.size(); ++at) {
      const TestDefinition& test = definition.tests[at];
      const std::size_t prefix = test.nested ? definition.nested[*test.nested].name.size() + 1 : 0;
      by_name_[{test.nested, std::string_view(test.name).substr(prefix)}].push_back(at);
      if (test.row != nullptr)
        by_name_[{test.nested, std::string_view(test.group_names.front()).substr(prefix)}].push_back(at);
      by_identifier_[{test.nested, test.identifier}].push_back(at);
    }
  }

  // Looks in the class `from`, and then in each class around it. Returns null if there is no such test.
  [[nodiscard]] const std::vector<std::size_t>* find(NestedIndex from, std::string_view name) const {
    for (const Index* index : {&by_name_, &by_identifier_}) {
      if (const auto found = index->find({from, name}); found != index->end()) return &found->second;
    }
    return from ? find(definition_->nested[*from].outer, name) : nullptr;
  }

 private:
  using Index = std::map<std::pair<NestedIndex, std::string_view>, std::vector<std::size_t>>;

  const ClassDefinition* definition_;
  Index by_name_;
  Index by_identifier_;
};

void resolve_prerequisites(ClassDefinition& definition, Errors& errors) {
  if (std::ranges::all_of(definition.tests, [](const TestDefinition& test) { return test.options.depends_on.empty(); }))
    return;
  const PrerequisiteFinder finder(definition);
  for (TestDefinition& test : definition.tests) {
    for (const std::string& name : test.options.depends_on) {
      if (const std::vector<std::size_t>* found = finder.find(test.nested, name)) {
        test.prerequisites.insert(test.prerequisites.end(), found->begin(), found->end());
        continue;
      }
      // All rows of a test have the same mistake.
      if (test.row != nullptr && test.row->index > 0) continue;
      Nearest nearest(name);
      for (const TestDefinition& other : definition.tests) nearest.consider(other.name);
      const std::string hint = definition.is_case ? "; a TEST_CASE is a class of its own"
                               : !definition.tests_named(name).empty()
                                   ? "; a test can depend only on tests of its own class and of the classes around it"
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
    for (const NestedClass& nested : definition.nested) collect(nested.options);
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
    check_group_names(definition, definitions.errors);
    check_row_parameters(definition, definitions.errors, definitions.warnings);
    check_options(definition, definitions.errors);
    resolve_prerequisites(definition, definitions.errors);
    CycleSearch search(definition, definitions.errors);
    for (std::size_t test = 0; test < definition.tests.size(); ++test) search.visit(test);
  }
  check_names_of_cases_with_rows(definitions);
  collect_limits(definitions);
}

}  // namespace argosy::detail
