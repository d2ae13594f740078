// Turns a random suite into what the macros would have declared.
#pragma once

#include <argosy/locks.hpp>

#include <cstring>
#include <typeinfo>

#include "registry/declaration.hpp"
#include "schedule/random/suite.hpp"

namespace property {

/// Says which hook or test a Method stands for. It is stored in the bytes of the Method's function pointer.
struct MemberId {
  std::uint16_t test_class;
  std::uint16_t test;
  argosy::detail::MemberKind kind;
};

inline MemberId member_id(const argosy::detail::Method& method) {
  MemberId id{};
  std::memcpy(&id, method.function, sizeof id);
  return id;
}

inline argosy::detail::LockKind kind_of(const Use& use) {
  using argosy::detail::LockKind;
  constexpr LockKind kinds[] = {LockKind::exclusive, LockKind::read, LockKind::limit, LockKind::isolated};
  return kinds[static_cast<int>(use.access)];
}

inline void declare_options(argosy::detail::Declaration& declaration, const std::vector<Use>& uses, Mode mode) {
  using namespace argosy::detail;
  for (const Use& use : uses) {
    add_lock(declaration, kind_of(use), use.name, use.access == Access::limit ? static_cast<long long>(use.limit()) : 0,
             static_cast<argosy::detail::Per>(use.depth - 1));
  }
  if (mode != Mode::by_default)
    set_option(declaration, mode == Mode::concurrent ? SwitchOption::concurrent : SwitchOption::same_thread);
}

template <int>
struct Object {};

/// Declares every hook for each class. The hooks of an argument take the ArgumentContext, those of a test take the
/// TestContext, and a lock provider takes the LockRequest.
inline std::vector<argosy::detail::Declaration> declarations_of(const Suite& suite,
                                                                argosy::detail::Method::Invoke invoke) {
  using namespace argosy::detail;
  static const std::type_info* const types[] = {&typeid(Object<0>), &typeid(Object<1>), &typeid(Object<2>),
                                                &typeid(Object<3>)};
  std::vector<Declaration> all;
  for (std::size_t position = 0; position < suite.classes.size(); ++position) {
    const ClassSpec& spec = suite.classes[position];
    Declaration& self = all.emplace_back();
    declare_class(self, *types[position], "", "suite", 1);
    complete_class(self, ClassKind::runnable, &Box::make<int>);
    self.options.name = name_of({position});
    self.options.parallel_arguments = spec.parallel_arguments;
    self.options.parallel_tests = spec.parallel_tests;
    self.options.stop_on_failure = spec.stop_on_failure;
    declare_options(self, spec.uses, spec.mode);

    const auto add = [&](MemberKind kind, std::size_t test, const std::type_info* const* parameters) -> Declaration& {
      Method method{invoke, parameters};
      const MemberId id{static_cast<std::uint16_t>(position), static_cast<std::uint16_t>(test), kind};
      std::memcpy(method.function, &id, sizeof id);
      declare_member(all.emplace_back(), *types[position], kind, ("t" + std::to_string(test)).c_str(), "suite",
                     static_cast<int>(test), method);
      return all.back();
    };
    for (const MemberKind kind : {MemberKind::prepare, MemberKind::argument_supplier, MemberKind::conclude})
      add(kind, 0, parameter_types<>);
    for (const MemberKind kind : {MemberKind::before_all, MemberKind::after_all})
      add(kind, 0, parameter_types<argosy::ArgumentContext>);
    for (const MemberKind kind : {MemberKind::before_each, MemberKind::after_each})
      add(kind, 0, parameter_types<argosy::TestContext>);
    if (spec.has_provider) add(MemberKind::lock_provider, 0, parameter_types<argosy::LockRequest>);
    for (std::size_t test = 0; test < spec.tests.size(); ++test) {
      Declaration& member = add(MemberKind::test, test, parameter_types<argosy::TestContext>);
      declare_options(member, spec.tests[test].uses, spec.tests[test].mode);
      for (const std::size_t other : spec.tests[test].prerequisites)
        member.options.depends_on.push_back("t" + std::to_string(other));
    }
  }
  return all;
}

}  // namespace property
