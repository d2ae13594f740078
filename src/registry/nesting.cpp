#include "registry/nesting.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "registry/sort_by.hpp"
#include "text/strings.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

// Returns the name of the class without the namespaces and classes around it, but with its own template arguments.
std::string nested_name_of(const Declaration& declaration) {
  if (declaration.options.name) return *declaration.options.name;
  const std::string name = type_name(*declaration.owner);
  std::size_t start = 0;
  int open_brackets = 0;
  for (std::size_t at = 0; at < name.size(); ++at) {
    open_brackets += static_cast<int>(name[at] == '<') - static_cast<int>(name[at] == '>');
    if (open_brackets == 0 && name[at] == ':') start = at + 1;
  }
  return name.substr(start);
}

void refuse_what_only_a_test_class_has(const ClassBody& nested, std::vector<Problem>& errors) {
  const auto refuse_hook = [&](MemberKind kind, std::string_view macro, std::string_view advice) {
    for (const Member& hook : nested.hooks(kind))
      errors.push_back({hook.where, fmt::format("the nested class {} cannot have {}: {}", nested.name, macro, advice)});
  };
  refuse_hook(MemberKind::argument_supplier, "an ARGUMENT_SUPPLIER", "it runs for the arguments of its outer class");
  refuse_hook(MemberKind::prepare, "a PREPARE", "it exists once for each argument, so use BEFORE_ALL");
  refuse_hook(MemberKind::conclude, "a CONCLUDE", "it exists once for each argument, so use AFTER_ALL");
  refuse_hook(MemberKind::lock_provider, "a LOCK_PROVIDER",
              "the provider of the outermost class is asked about its tests");

  const auto refuse_option = [&](bool is_given, std::string_view option) {
    if (!is_given) return;
    errors.push_back({nested.where, fmt::format("the nested class {} cannot have {}: put it on the outermost class",
                                                nested.name, option)});
  };
  const Options& options = nested.options;
  refuse_option(options.parallel_arguments.has_value(), ".parallel_arguments()");
  refuse_option(options.mode == Mode::concurrent, ".concurrent()");
  refuse_option(options.instance == Per::whole_class, ".instance(argosy::per_class)");
  refuse_option(options.reference.has_value(), ".reference()");
  refuse_option(options.allow_no_arguments, ".allow_no_arguments()");
  refuse_option(options.own_process, ".own_process()");
}

// A test gets these options from its class in the same way as a nested class from its outer class.
void inherit_from_outer_class(Options& options, const Options& outer) {
  std::vector<std::string> tags = outer.tags;
  add_tags(tags, options.tags);
  options.tags = std::move(tags);
  options.needs.insert(options.needs.begin(), outer.needs.begin(), outer.needs.end());
  if (!options.timeout) options.timeout = outer.timeout;
  if (!options.retries) options.retries = outer.retries;
  if (!options.disabled) options.disabled = outer.disabled;
}

void wrap_in_outer_hooks(NestedClass& nested, const ClassBody& outer) {
  std::vector<Member>& set_ups = nested.hooks(MemberKind::before_each);
  std::vector<Member>& teardowns = nested.hooks(MemberKind::after_each);
  const std::vector<Member>& outer_set_ups = outer.hooks(MemberKind::before_each);
  const std::vector<Member>& outer_teardowns = outer.hooks(MemberKind::after_each);
  for (Member& teardown : teardowns) {
    if (teardown.set_up_position) *teardown.set_up_position += outer_set_ups.size();
  }
  set_ups.insert(set_ups.begin(), outer_set_ups.begin(), outer_set_ups.end());
  teardowns.insert(teardowns.end(), outer_teardowns.begin(), outer_teardowns.end());
}

// Returns "Outer" for "ns::Outer<T>".
std::string_view plain_name_of(std::string_view spelling) {
  spelling = spelling.substr(0, spelling.find('<'));
  return trim(spelling.substr(spelling.rfind(':') + 1));
}

// Returns the instantiations of the template that a NESTED_CLASS stands in, if it stands in one. A specialisation has
// the same name as its template, so only the nearest definition above the macro counts.
std::vector<const DeclaredClass*> instantiations_around(const Declaration& source, const DeclaredClasses& classes) {
  std::vector<const DeclaredClass*> nearest;
  for (const auto& [key, declared] : classes) {
    const Declaration& self = *declared.self;
    if (self.identifier != plain_name_of(source.outer_identifier) || self.where.file != source.where.file ||
        self.where.line > source.where.line)
      continue;
    if (!nearest.empty() && nearest.front()->self->where.line < self.where.line) nearest.clear();
    if (nearest.empty() || nearest.front()->self->where.line == self.where.line) nearest.push_back(&declared);
  }
  std::erase_if(nearest, [](const DeclaredClass* declared) {
    return type_name(*declared->self->owner).find('<') == std::string::npos;
  });
  return nearest;
}

struct Nester {
  ClassDefinition& definition;
  const DeclaredClasses& all;
  std::set<const Declaration*>& inherited;
  std::vector<Problem>& errors;
  // The nested classes that are being added, the outermost first.
  std::vector<const DeclaredClass*> open{};

  void add_classes_nested_in(const DeclaredClass& declared, NestedIndex index) {
    for (const Subobject& subobject : subobjects_of(declared, all)) {
      for (const DeclaredClass* inner : subobject.declared->nested) add(*inner, index, subobject.path);
    }
  }

  void add(const DeclaredClass& declared, NestedIndex outer, const std::vector<Upcast>& outer_path) {
    const Declaration& self = *declared.self;
    if (self.class_kind == ClassKind::abstract) return;
    if (std::ranges::find(open, &declared) != open.end()) {
      return errors.push_back(
          {self.where, fmt::format("{} derives from a class that it is nested in, so it would contain "
                                   "itself: take that class as a parameter instead",
                                   type_name(*self.owner))});
    }
    ClassDefinition own = inherit(declared, all, inherited, errors);
    definition.declarations.merge(own.declarations);
    open.push_back(&declared);
    const std::size_t index = definition.nested.size();
    definition.nested.push_back(define(own, self, outer, outer_path));
    for (TestDefinition& test : own.tests) add_test(std::move(test), index);
    add_classes_nested_in(declared, index);
    open.pop_back();
  }

  NestedClass define(const ClassBody& own, const Declaration& self, NestedIndex outer,
                     const std::vector<Upcast>& outer_path) {
    NestedClass nested{own, outer, self.outer_as_parameter, outer_path, self.has_destructor};
    const ClassBody& around = definition.body_of(outer);
    const std::string name = nested_name_of(self);
    if (name.empty() || is_hook_name(name)) errors.push_back({self.where, in_quotes(name) + " cannot be a name"});
    nested.name = outer ? around.name + "." + name : name;
    if (self.class_kind == ClassKind::not_constructible)
      errors.push_back({self.where, nested.name + " has no public default constructor"});
    refuse_what_only_a_test_class_has(nested, errors);
    inherit_from_outer_class(nested.options, around.options);
    for (std::vector<Member>& hooks : nested.hook_lists) {
      for (Member& hook : hooks) hook.depth = open.size();
    }
    wrap_in_outer_hooks(nested, around);
    return nested;
  }

  void add_test(TestDefinition test, std::size_t index) {
    const NestedClass& nested = definition.nested[index];
    test.nested = index;
    test.body.depth = open.size();
    inherit_from_outer_class(test.options, nested.options);
    test.name.insert(0, nested.name + ".");
    for (std::string& name : test.group_names) name.insert(0, nested.name + ".");
    for (NestedIndex at = index; at; at = definition.nested[*at].outer)
      test.group_names.push_back(definition.nested[*at].name);
    definition.tests.push_back(std::move(test));
  }
};

}  // namespace

void link_nested_classes(DeclaredClasses& classes, std::vector<Problem>& errors) {
  for (const auto& [key, declared] : classes) {
    const Declaration& self = *declared.self;
    if (self.outer == nullptr) continue;
    if (const auto outer = classes.find(TypeKey(*self.outer)); outer != classes.end()) {
      outer->second.nested.push_back(&declared);
    } else {
      errors.push_back(
          {self.where, fmt::format("{} is nested in {}, which has no TEST_CLASS, TEST_BASE or NESTED_CLASS",
                                   type_name(*self.owner), type_name(*self.outer))});
    }
  }
  // Files have no order, and even the same file may be spelled differently. So the name decides, as it does for
  // classes.
  for (auto& [key, declared] : classes)
    sort_by(declared.nested, [](const DeclaredClass* inner) { return nested_name_of(*inner->self); });
}

void find_uninstantiated_nested_classes(const std::vector<Declaration>& declarations, const DeclaredClasses& classes,
                                        std::vector<Problem>& errors) {
  for (const Declaration& source : declarations) {
    if (source.kind != Declaration::Kind::nested_class_in_source) continue;
    const auto is_this_class = [&](const DeclaredClass* inner) { return inner->self->where.line == source.where.line; };
    const auto has_this_class = [&](const DeclaredClass* outer) {
      return std::ranges::any_of(outer->nested, is_this_class);
    };
    const std::vector<const DeclaredClass*> outers = instantiations_around(source, classes);
    // A name with template arguments can stand outside the template, and then means only some instantiations.
    if (source.outer_identifier.find('<') != std::string::npos && std::ranges::any_of(outers, has_this_class)) continue;
    for (const DeclaredClass* outer : outers) {
      if (has_this_class(outer)) continue;
      errors.push_back({source.where, fmt::format("{0} is never instantiated in {1}, so its tests would not run: write "
                                                  "static_assert(sizeof({0}) > 0); after the class",
                                                  source.identifier, type_name(*outer->self->owner))});
    }
  }
}

void add_nested_classes(ClassDefinition& definition, const DeclaredClass& declared, const DeclaredClasses& all,
                        std::set<const Declaration*>& inherited, std::vector<Problem>& errors) {
  Nester{definition, all, inherited, errors}.add_classes_nested_in(declared, std::nullopt);
}

}  // namespace argosy::detail
