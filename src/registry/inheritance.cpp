#include "registry/inheritance.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "registry/rows.hpp"
#include "text/strings.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

using Route = std::vector<const DeclaredClass*>;

void list_subobjects(const Subobject& subobject, const DeclaredClasses& all, std::vector<Subobject>& subobjects) {
  if (std::any_of(subobjects.begin(), subobjects.end(),
                  [&](const Subobject& seen) { return seen.identity == subobject.identity; }))
    return;
  for (const DeclaredBase& base : subobject.declared->self->bases) {
    Subobject next{&all.at(TypeKey(*base.type)), subobject.path, base.is_virtual ? Route{} : subobject.identity};
    next.path.push_back(base.upcast);
    next.identity.push_back(next.declared);
    list_subobjects(next, all, subobjects);
  }
  subobjects.push_back(subobject);
}

bool derives_from(const DeclaredClass& derived, const DeclaredClass& ancestor, const DeclaredClasses& all) {
  return std::any_of(derived.self->bases.begin(), derived.self->bases.end(), [&](const DeclaredBase& base) {
    const DeclaredClass& parent = all.at(TypeKey(*base.type));
    return &parent == &ancestor || derives_from(parent, ancestor, all);
  });
}

template <class T>
void override_with(std::optional<T>& value, const std::optional<T>& newer) {
  if (newer) value = newer;
}

void merge(Options& options, const Options& newer) {
  add_tags(options.tags, newer.tags);
  options.locks.insert(options.locks.end(), newer.locks.begin(), newer.locks.end());
  options.interceptors.insert(options.interceptors.end(), newer.interceptors.begin(), newer.interceptors.end());
  options.needs.insert(options.needs.end(), newer.needs.begin(), newer.needs.end());
  override_with(options.reference, newer.reference);
  override_with(options.disabled, newer.disabled);
  override_with(options.order, newer.order);
  override_with(options.parallel_arguments, newer.parallel_arguments);
  override_with(options.parallel_tests, newer.parallel_tests);
  override_with(options.retries, newer.retries);
  override_with(options.timeout, newer.timeout);
  override_with(options.mode, newer.mode);
  override_with(options.instance, newer.instance);
  options.allow_no_arguments = options.allow_no_arguments || newer.allow_no_arguments;
  options.own_process = options.own_process || newer.own_process;
  options.stop_on_failure = options.stop_on_failure || newer.stop_on_failure;
}

// Returns the name of the class without its namespaces. Template arguments are kept, including those of an enclosing
// class, because they tell instantiations apart.
std::string default_name(const Declaration& declaration) {
  std::string name = type_name(*declaration.owner);
  const std::size_t scope = name.rfind("::", name.find('<'));
  if (scope != std::string::npos) name.erase(0, scope + 2);
  return name;
}

const std::string& name_of(const Declaration& test) { return test.options.name ? *test.options.name : test.identifier; }

struct Inherited {
  const Declaration* declaration;
  const Subobject* subobject;

  [[nodiscard]] Member member() const {
    return {declaration->method, subobject->path, declaration->where, std::nullopt};
  }
};

// Returns the members of one kind. A member replaces those with the same name in the bases of its own class, and takes
// the position of the first. Members with the same name from unrelated bases are all kept, so that the conflict can be
// reported later.
std::vector<Inherited> without_replaced(const std::vector<Subobject>& subobjects, MemberKind kind,
                                        const DeclaredClasses& all) {
  std::vector<Inherited> kept;
  for (const Subobject& subobject : subobjects) {
    const auto from_bases = static_cast<std::ptrdiff_t>(kept.size());
    for (const Declaration* member : subobject.declared->members) {
      if (member->member_kind != kind) continue;
      bool placed = false;
      for (auto old = kept.begin(); old != kept.begin() + from_bases; ++old) {
        if (old->declaration == nullptr) continue;
        const bool has_same_name =
            old->declaration->identifier == member->identifier || name_of(*old->declaration) == name_of(*member);
        if (!has_same_name || !derives_from(*subobject.declared, *old->subobject->declared, all)) continue;
        *old = {std::exchange(placed, true) ? nullptr : member, &subobject};
      }
      if (!placed) kept.push_back({member, &subobject});
    }
    std::erase_if(kept, [](const Inherited& entry) { return entry.declaration == nullptr; });
  }
  return kept;
}

std::optional<Member> hook_of(const Subobject& subobject, MemberKind kind) {
  for (const Declaration* member : subobject.declared->members) {
    if (member->member_kind == kind) return Inherited{member, &subobject}.member();
  }
  return std::nullopt;
}

void add_hook_pair(ClassDefinition& definition, const Subobject& subobject, MemberKind set_up_kind,
                   MemberKind teardown_kind) {
  std::vector<Member>& set_ups = definition.hooks(set_up_kind);
  std::vector<Member>& teardowns = definition.hooks(teardown_kind);
  const std::optional<Member> set_up = hook_of(subobject, set_up_kind);
  if (std::optional<Member> teardown = hook_of(subobject, teardown_kind)) {
    if (set_up) teardown->set_up_position = set_ups.size();
    teardowns.insert(teardowns.begin(), *teardown);
  }
  if (set_up) set_ups.push_back(*set_up);
}

}  // namespace

std::vector<Subobject> subobjects_of(const DeclaredClass& declared, const DeclaredClasses& all) {
  std::vector<Subobject> subobjects;
  list_subobjects({&declared, {}, {&declared}}, all, subobjects);
  return subobjects;
}

void add_tags(std::vector<std::string>& tags, const std::vector<std::string>& more) {
  for (const std::string& tag : more) {
    if (std::find(tags.begin(), tags.end(), tag) == tags.end()) tags.push_back(tag);
  }
}

ClassDefinition inherit(const DeclaredClass& declared, const DeclaredClasses& all,
                        std::set<const Declaration*>& inherited, std::vector<Problem>& errors) {
  const Declaration& self = *declared.self;
  ClassDefinition definition;
  definition.name = self.options.name ? *self.options.name : default_name(self);
  definition.where = self.where;
  definition.construct = self.construct;
  definition.has_data_members = self.has_data_members;

  const std::vector<Subobject> subobjects = subobjects_of(declared, all);
  for (const Subobject& subobject : subobjects) {
    inherited.insert(subobject.declared->self);
    definition.declarations.emplace(subobject.declared->self->position, subobject.declared->self->where.line);
    for (const Declaration* member : subobject.declared->members)
      definition.declarations.emplace(member->position, member->where.line);
    merge(definition.options, subobject.declared->self->options);
    add_hook_pair(definition, subobject, MemberKind::prepare, MemberKind::conclude);
    add_hook_pair(definition, subobject, MemberKind::before_all, MemberKind::after_all);
    add_hook_pair(definition, subobject, MemberKind::before_each, MemberKind::after_each);
    if (const auto provider = hook_of(subobject, MemberKind::lock_provider))
      definition.hooks(MemberKind::lock_provider).push_back(*provider);
  }

  const std::vector<Inherited> suppliers = without_replaced(subobjects, MemberKind::argument_supplier, all);
  if (!suppliers.empty()) definition.hooks(MemberKind::argument_supplier).push_back(suppliers.front().member());
  if (suppliers.size() > 1) {
    errors.push_back({self.where, fmt::format("{} inherits two suppliers, from {} and {}: give it one of its own",
                                              definition.name, place_text(suppliers[0].declaration->where),
                                              place_text(suppliers[1].declaration->where))});
  }

  for (const Inherited& test : without_replaced(subobjects, MemberKind::test, all)) {
    Options options = test.declaration->options;
    add_tags(options.tags = definition.options.tags, test.declaration->options.tags);
    // A nested class passes its needs on later, together with those of its outer classes.
    if (self.outer == nullptr)
      options.needs.insert(options.needs.begin(), definition.options.needs.begin(), definition.options.needs.end());
    add_test_or_rows({name_of(*test.declaration), test.declaration->identifier, test.member(), std::move(options), {}},
                     test.declaration->rows, definition.tests);
  }
  return definition;
}

}  // namespace argosy::detail
