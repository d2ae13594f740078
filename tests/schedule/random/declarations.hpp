// Turns a random suite into what the macros would have declared.
#pragma once

#include <argosy/locks.hpp>

#include <array>
#include <cstring>
#include <typeinfo>
#include <utility>

#include "registry/declaration.hpp"
#include "schedule/random/suite.hpp"

namespace property {

/// Says which hook or test a Method stands for. It is stored in the bytes of the Method's function pointer.
struct MemberId {
  std::uint8_t test_class;
  /// For a hook of a nested class, the class's name, such as "N3.N1".
  char nested[3 * most_nested_classes];
  argosy::detail::MemberKind kind;
};

inline MemberId member_id(const argosy::detail::Method& method) {
  MemberId id{};
  std::memcpy(&id, method.function, sizeof id);
  return id;
}

inline argosy::detail::LockKind kind_of(const Use& use) {
  using argosy::detail::LockKind;
  constexpr LockKind kinds[] = {LockKind::exclusive, LockKind::read, LockKind::limit, LockKind::isolated,
                                LockKind::one_of};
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

template <std::size_t>
struct Object {};

template <std::size_t... Index>
const std::type_info& type_number(std::size_t number, std::index_sequence<Index...> /*all*/) {
  return *std::array{&typeid(Object<Index>)...}.at(number);
}

/// Declares every hook that a class may have. The hooks of a class take the ClassContext, those of an argument or a
/// nested class the ArgumentContext, those of a test the TestContext, and a lock provider takes the LockRequest.
class Declarer {
 public:
  using Declaration = argosy::detail::Declaration;
  using MemberKind = argosy::detail::MemberKind;

  Declarer(const Suite& suite, argosy::detail::Method::Invoke invoke) : invoke_(invoke) {
    for (std::size_t position = 0; position < suite.classes.size(); ++position)
      declare_test_class(suite.classes[position], position, suite.name_of({position}));
  }

  std::vector<Declaration> all;

 private:
  struct Owner {
    const std::type_info* type;
    std::size_t test_class;
    std::string nested;
  };

  const std::type_info* next_type() {
    return &type_number(types_used_++, std::make_index_sequence<4 * (1 + most_nested_classes)>());
  }

  void declare_test_class(const ClassSpec& spec, std::size_t position, const std::string& name) {
    using argosy::detail::parameter_types;
    const Owner owner{next_type(), position, ""};
    Declaration& self = declare_itself(spec, owner, name);
    self.options.parallel_arguments = spec.parallel_arguments;
    self.options.stop_on_failure = spec.stop_on_failure;
    for (const MemberKind kind : {MemberKind::prepare, MemberKind::argument_supplier, MemberKind::conclude})
      add_member(owner, kind, 0, parameter_types<argosy::ClassContext>);
    for (const MemberKind kind : {MemberKind::before_each, MemberKind::after_each})
      add_member(owner, kind, 0, parameter_types<argosy::TestContext>);
    if (spec.has_provider) add_member(owner, MemberKind::lock_provider, 0, parameter_types<argosy::LockRequest>);
    declare_contents(spec, owner);
  }

  Declaration& declare_itself(const Body& body, const Owner& owner, const std::string& name) {
    Declaration& self = all.emplace_back();
    declare_class(self, *owner.type, "", "suite", 1);
    complete_class(self, argosy::detail::ClassKind::runnable, &argosy::detail::Box::make<int>);
    self.options.name = name;
    self.options.parallel_tests = body.parallel_tests;
    declare_options(self, body.uses, body.mode);
    return self;
  }

  void declare_contents(const Body& body, const Owner& owner) {
    using argosy::detail::parameter_types;
    for (const MemberKind kind : {MemberKind::before_all, MemberKind::after_all})
      add_member(owner, kind, 0, parameter_types<argosy::ArgumentContext>);
    for (std::size_t test = 0; test < body.tests.size(); ++test) {
      Declaration& member = add_member(owner, MemberKind::test, test, parameter_types<argosy::TestContext>);
      declare_options(member, body.tests[test].uses, body.tests[test].mode);
      for (const std::size_t other : body.tests[test].prerequisites)
        member.options.depends_on.push_back("t" + std::to_string(other));
    }
    for (std::size_t index = 0; index < body.nested.size(); ++index) {
      const std::string name = "N" + std::to_string(body.tests.size() + index);
      const Owner inner{next_type(), owner.test_class, owner.nested.empty() ? name : owner.nested + "." + name};
      declare_outer_class(declare_itself(body.nested[index], inner, name), *owner.type, *owner.type, false);
      declare_contents(body.nested[index], inner);
    }
  }

  Declaration& add_member(const Owner& owner, MemberKind kind, std::size_t test,
                          const std::type_info* const* parameters) {
    argosy::detail::Method method{invoke_, parameters};
    MemberId id{static_cast<std::uint8_t>(owner.test_class), {}, kind};
    owner.nested.copy(id.nested, sizeof id.nested - 1);
    static_assert(sizeof id <= sizeof method.function);
    std::memcpy(method.function, &id, sizeof id);
    declare_member(all.emplace_back(), *owner.type, kind, ("t" + std::to_string(test)).c_str(), "suite",
                   static_cast<int>(test), method);
    return all.back();
  }

  argosy::detail::Method::Invoke invoke_;
  std::size_t types_used_ = 0;
};

inline std::vector<argosy::detail::Declaration> declarations_of(const Suite& suite,
                                                                argosy::detail::Method::Invoke invoke) {
  return Declarer(suite, invoke).all;
}

}  // namespace property
