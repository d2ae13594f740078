#include "registry/definitions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <tuple>

#include "registry/inheritance.hpp"
#include "registry/nesting.hpp"
#include "registry/rows.hpp"
#include "registry/sort_by.hpp"
#include "registry/validation.hpp"
#include "text/strings.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

// Groups the declarations by class, and drops repeated ones. A class is declared twice if both the program and a shared
// library with hidden symbols include it.
DeclaredClasses group_by_class(const std::vector<Declaration>& declarations, std::vector<Problem>& errors) {
  DeclaredClasses classes;
  std::set<std::tuple<TypeKey, MemberKind, std::string_view>> seen;
  for (const Declaration& declaration : declarations) {
    if (declaration.kind != Declaration::Kind::test_class && declaration.kind != Declaration::Kind::member) continue;
    const TypeKey key(*declaration.owner);
    DeclaredClass& declared = classes[key];
    if (declaration.kind == Declaration::Kind::member) {
      if (seen.emplace(key, declaration.member_kind, declaration.identifier).second)
        declared.members.push_back(&declaration);
    } else if (declared.self == nullptr) {
      declared.self = &declaration;
    } else if (declared.self->where.line != declaration.where.line) {
      errors.push_back(
          {declaration.where, fmt::format("duplicate class {}: also defined at {}", type_name(*declaration.owner),
                                          place_text(declared.self->where))});
    }
  }
  for (auto& [key, declared] : classes) {
    sort_by(declared.members, [](const Declaration* member) { return member->where.line; });
  }
  link_nested_classes(classes, errors);
  find_uninstantiated_nested_classes(declarations, classes, errors);
  return classes;
}

void warn_about_unused_bases(const DeclaredClasses& classes, const std::set<const Declaration*>& inherited,
                             std::vector<Problem>& warnings) {
  const auto is_test = [](const Declaration* member) { return member->member_kind == MemberKind::test; };
  for (const auto& [key, declared] : classes) {
    const Declaration& self = *declared.self;
    if (inherited.contains(&self)) continue;
    const char* const consequence = " no test class derives from it, so its tests never run";
    if (self.class_kind == ClassKind::abstract) {
      warnings.push_back({self.where, type_name(*self.owner) + " is abstract and" + consequence});
    } else if (self.outer != nullptr) {
      warnings.push_back({self.where, type_name(*self.owner) + " is nested in " + type_name(*self.outer) +
                                          ", which is part of no test class, so its tests never run"});
    }
    if (self.class_kind == ClassKind::base && std::any_of(declared.members.begin(), declared.members.end(), is_test))
      warnings.push_back({self.where, type_name(*self.owner) + " is a TEST_BASE and" + consequence +
                                          "; a derived class needs a TEST_CLASS of its own"});
  }
}

// Turns a TEST_CASE, or each of its rows, into a class with one test. The options that position it among other classes
// (order, mode and locks) move to the class, and the test keeps the others.
void define_case(const Declaration& declaration, std::vector<ClassDefinition>& classes) {
  const std::string name = declaration.options.name.value_or(declaration.identifier);
  std::vector<TestDefinition> tests;
  add_test_or_rows({name, name, {declaration.method, {}, declaration.where, std::nullopt}, declaration.options, {}},
                   declaration.rows, tests);
  for (TestDefinition& test : tests) {
    ClassDefinition& definition = classes.emplace_back();
    definition.name = test.name;
    definition.where = declaration.where;
    definition.is_case = true;
    definition.declarations.emplace(declaration.position, declaration.where.line);
    definition.options.tags = test.options.tags;
    definition.options.order = std::exchange(test.options.order, std::nullopt);
    definition.options.mode = std::exchange(test.options.mode, std::nullopt);
    definition.options.locks = std::exchange(test.options.locks, {});
    definition.tests.push_back(std::move(test));
  }
}

// A TEST_CASE in a header is declared once by each file that includes the header, and each file may spell the path of
// the header differently.
bool is_same_case(const ClassDefinition& a, const ClassDefinition& b) {
  if (!a.is_case || !b.is_case || a.name != b.name || a.where.line != b.where.line) return false;
  return std::filesystem::path(a.where.file).lexically_normal() ==
         std::filesystem::path(b.where.file).lexically_normal();
}

// Adds the reporters and the global interceptors. One that is registered in a header counts once, however many files
// include the header.
void add_extensions(const std::vector<Declaration>& declarations, Definitions& definitions) {
  std::vector<const Declaration*> extensions;
  for (const Declaration& declaration : declarations) {
    if (declaration.kind == Declaration::Kind::reporter || declaration.kind == Declaration::Kind::interceptor)
      extensions.push_back(&declaration);
  }
  sort_by(extensions,
          [](const Declaration* extension) { return std::pair(extension->where.file, extension->where.line); });
  std::set<std::pair<TypeKey, std::string>> seen;
  for (const Declaration* extension : extensions) {
    if (!seen.emplace(*extension->owner, extension->identifier).second) continue;
    if (extension->kind == Declaration::Kind::reporter) {
      definitions.reporters.push_back({extension->identifier, extension->where, extension->make_reporter});
    } else {
      definitions.interceptors.push_back(extension->options.interceptors.front());
      definitions.interceptor_declarations.emplace(extension->position, extension->where.line);
    }
  }
}

void sort_by_location(std::vector<Problem>& problems) {
  const auto key = [](const Problem& problem) {
    return std::tie(problem.where.file, problem.where.line, problem.message);
  };
  std::sort(problems.begin(), problems.end(), [&](const Problem& a, const Problem& b) { return key(a) < key(b); });
  problems.erase(std::unique(problems.begin(), problems.end(),
                             [&](const Problem& a, const Problem& b) { return key(a) == key(b); }),
                 problems.end());
}

}  // namespace

bool ClassDefinition::is_within(NestedIndex inner, NestedIndex outer) const {
  while (inner && inner != outer) inner = nested[*inner].outer;
  return inner == outer;
}

bool ClassDefinition::any_around(NestedIndex inner, FunctionRef<bool(const ClassBody&)> predicate) const {
  for (; inner; inner = nested[*inner].outer) {
    if (predicate(nested[*inner])) return true;
  }
  return predicate(*this);
}

std::vector<std::size_t> ClassDefinition::tests_named(std::string_view wanted) const {
  if (!tests_by_name.empty()) {
    const auto found = tests_by_name.find(wanted);
    return found != tests_by_name.end() ? found->second : std::vector<std::size_t>();
  }
  const auto found = std::ranges::find(tests, wanted, &TestDefinition::name);
  if (found == tests.end()) return {};
  return {static_cast<std::size_t>(found - tests.begin())};
}

const ClassDefinition* Definitions::find_class(std::string_view name) const {
  const auto found = std::ranges::lower_bound(classes, name, {}, &ClassDefinition::name);
  return found != classes.end() && found->name == name ? &*found : nullptr;
}

std::optional<MemberKind> hook_kind_of(Step step) {
  switch (step) {
    case Step::prepare: return MemberKind::prepare;
    case Step::argument_supplier: return MemberKind::argument_supplier;
    case Step::lock_provider: return MemberKind::lock_provider;
    case Step::before_all: return MemberKind::before_all;
    case Step::before_each: return MemberKind::before_each;
    case Step::after_each: return MemberKind::after_each;
    case Step::after_all: return MemberKind::after_all;
    case Step::conclude: return MemberKind::conclude;
    default: return std::nullopt;
  }
}

Definitions resolve_definitions(const std::vector<Declaration>& declarations) {
  Definitions definitions;
  for (const Declaration& declaration : declarations) {
    for (const std::string& error : declaration.errors) definitions.errors.push_back({declaration.where, error});
    if (declaration.kind == Declaration::Kind::test_case) define_case(declaration, definitions.classes);
  }

  const DeclaredClasses classes = group_by_class(declarations, definitions.errors);
  std::set<const Declaration*> inherited;
  for (const auto& [key, declared] : classes) {
    const Declaration& self = *declared.self;
    if (self.class_kind == ClassKind::base || self.class_kind == ClassKind::abstract || self.outer != nullptr) continue;
    definitions.classes.push_back(inherit(declared, classes, inherited, definitions.errors));
    add_nested_classes(definitions.classes.back(), declared, classes, inherited, definitions.errors);
    index_tests(definitions.classes.back());
    if (self.class_kind == ClassKind::not_constructible) {
      definitions.errors.push_back(
          {self.where, definitions.classes.back().name + " has no public default constructor"});
    }
  }
  warn_about_unused_bases(classes, inherited, definitions.warnings);

  std::vector<ClassDefinition>& all = definitions.classes;
  std::sort(all.begin(), all.end(), [](const ClassDefinition& a, const ClassDefinition& b) {
    return std::tie(a.name, a.where.file, a.where.line) < std::tie(b.name, b.where.file, b.where.line);
  });
  all.erase(std::unique(all.begin(), all.end(), is_same_case), all.end());
  add_extensions(declarations, definitions);
  for (ClassDefinition& definition : all) {
    const auto has_limit = [](const auto& part) { return part.options.timeout.has_value(); };
    if (definition.options.timeout || std::ranges::any_of(definition.tests, has_limit) ||
        std::ranges::any_of(definition.nested, has_limit))
      definitions.has_time_limits = true;
  }
  validate(definitions);
  sort_by_location(definitions.errors);
  sort_by_location(definitions.warnings);
  return definitions;
}

}  // namespace argosy::detail
