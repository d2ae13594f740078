#include "registry/declaration.hpp"

#include <cstring>

#include "check/exceptions.hpp"

namespace argosy::detail {
namespace {

constinit const Registration* newest_registration = nullptr;

void invoke_case(const Method& method, void* /*object*/, void* const* /*values*/, Arguments* /*result*/) {
  void (*body)() = nullptr;
  std::memcpy(static_cast<void*>(&body), method.function, sizeof body);
  body();
}

void declare(Declaration& declaration, Declaration::Kind kind, const std::type_info* owner, const char* name,
             const char* file, int line) {
  declaration.kind = kind;
  declaration.owner = owner;
  declaration.identifier = name;
  declaration.where = {file, line};
}

void declare_case(Declaration& declaration, const TestCaseInfo& test) {
  declare(declaration, Declaration::Kind::test_case, nullptr, test.name, test.file, test.line);
  declaration.method = {&invoke_case, parameter_types<>};
  std::memcpy(declaration.method.function, static_cast<const void*>(&test.body), sizeof test.body);
  if (test.add_options != nullptr) test.add_options(declaration);
}

}  // namespace

Registration::Registration(void (*function)(Declaration&)) noexcept : describe(function), next(newest_registration) {
  newest_registration = this;
}

Registration::Registration(const TestCaseInfo& constant) noexcept : test_case(&constant), next(newest_registration) {
  newest_registration = this;
}

std::vector<Declaration> collect_declarations() {
  return collect_declarations([](std::size_t /*position*/) { return true; });
}

std::vector<Declaration> collect_declarations(FunctionRef<bool(std::size_t position)> is_wanted) {
  std::size_t position = 0;
  std::size_t count = 0;
  for (const Registration* registration = newest_registration; registration != nullptr;
       registration = registration->next) {
    if (is_wanted(position++)) ++count;
  }
  // The list starts with the newest registration, so the vector is filled from its end.
  std::vector<Declaration> declarations(count);
  for (const Registration* registration = newest_registration; registration != nullptr;
       registration = registration->next) {
    if (!is_wanted(--position)) continue;
    Declaration& declaration = declarations[--count];
    try {
      if (registration->test_case != nullptr) {
        declare_case(declaration, *registration->test_case);
      } else {
        registration->describe(declaration);
      }
    } catch (...) {
      declaration.errors.push_back("an option threw " + describe_current_exception());
    }
    declaration.position = position;
  }
  return declarations;
}

void declare_class(Declaration& declaration, const std::type_info& type, const char* name, const char* file, int line) {
  declare(declaration, Declaration::Kind::test_class, &type, name, file, line);
}

void declare_outer_class(Declaration& declaration, const std::type_info& outer, const std::type_info& as_parameter,
                         bool has_destructor) {
  declaration.has_destructor = has_destructor;
  declaration.outer = &outer;
  declaration.outer_as_parameter = &as_parameter;
}

void declare_nested_class_in_source(Declaration& declaration, const char* name, const char* outer, const char* file,
                                    int line) {
  declare(declaration, Declaration::Kind::nested_class_in_source, nullptr, name, file, line);
  declaration.outer_identifier = outer;
}

void complete_class(Declaration& declaration, ClassKind kind, Box (*construct)(), bool has_data_members) {
  declaration.class_kind = kind;
  declaration.construct = construct;
  declaration.has_data_members = has_data_members;
}

void declare_base(Declaration& declaration, const std::type_info& base, void* (*upcast)(void*), bool is_virtual) {
  declaration.bases.push_back({&base, upcast, is_virtual});
}

void declare_member(Declaration& declaration, const std::type_info& owner, MemberKind kind, const char* name,
                    const char* file, int line, const Method& method) {
  declare(declaration, Declaration::Kind::member, &owner, name, file, line);
  declaration.member_kind = kind;
  declaration.method = method;
}

void declare_reporter(Declaration& declaration, const std::type_info& type, std::string_view name, const char* file,
                      int line, MakeReporter make) {
  declare(declaration, Declaration::Kind::reporter, &type, std::string(name).c_str(), file, line);
  declaration.make_reporter = make;
}

void declare_interceptor(Declaration& declaration, const std::type_info& type, const char* file, int line,
                         MakeInterceptor make) {
  declare(declaration, Declaration::Kind::interceptor, &type, "", file, line);
  add_interceptor(declaration, make);
}

}  // namespace argosy::detail
