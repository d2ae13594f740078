#include "registry/declaration.hpp"

#include <argosy/matchers/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "check/exceptions.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constinit const Registration* newest_registration = nullptr;

void invoke_case(const Method& method, void* /*object*/, void* const* /*values*/, Arguments* /*result*/) {
  void (*body)() = nullptr;
  std::memcpy(static_cast<void*>(&body), method.function, sizeof body);
  body();
}

void set_count(Declaration& declaration, std::optional<std::size_t>& count, std::string_view option, long long number,
               long long least) {
  if (number >= least) {
    count = static_cast<std::size_t>(number);
  } else {
    declaration.errors.push_back(fmt::format(".{}({}) needs a count of at least {}", option, number, least));
  }
}

void set_mode(Declaration& declaration, Mode mode) {
  if (declaration.options.mode.value_or(mode) != mode)
    declaration.errors.emplace_back(".concurrent() and .same_thread() contradict each other");
  declaration.options.mode = mode;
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
  std::size_t count = 0;
  for (const Registration* registration = newest_registration; registration != nullptr;
       registration = registration->next)
    ++count;
  std::vector<Declaration> declarations(count);
  for (const Registration* registration = newest_registration; registration != nullptr;
       registration = registration->next) {
    Declaration& declaration = declarations[--count];
    try {
      registration->test_case != nullptr ? declare_case(declaration, *registration->test_case)
                                         : registration->describe(declaration);
    } catch (...) {
      declaration.errors.push_back("an option threw " + describe_current_exception());
    }
  }
  return declarations;
}

void declare_class(Declaration& declaration, const std::type_info& type, const char* name, const char* file, int line) {
  declare(declaration, Declaration::Kind::test_class, &type, name, file, line);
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

void set_option(Declaration& declaration, TextOption option, std::string_view text) {
  Options& options = declaration.options;
  switch (option) {
    case TextOption::name: options.name = text; break;
    case TextOption::disabled: options.disabled = text; break;
    case TextOption::depends_on: options.depends_on.emplace_back(text); break;
    case TextOption::should_die:
      options.should_die = text;
      // An Error for a bad expression becomes a definition error.
      static_cast<void>(TextMatcher(TextMatcher::Kind::partial_regex, text));
      break;
    case TextOption::tag:
      if (text.empty() || text.find_first_of(" \t\r\n&|!()") != std::string_view::npos) {
        declaration.errors.push_back(
            fmt::format("--tag could not select the tag {}: a tag is not empty, and has no blank and none of & | ! ( )",
                        in_quotes(text)));
      }
      options.tags.emplace_back(text);
  }
}

void set_option(Declaration& declaration, NumberOption option, long long number) {
  Options& options = declaration.options;
  switch (option) {
    case NumberOption::order: options.order = number; break;
    case NumberOption::parallel_arguments:
      set_count(declaration, options.parallel_arguments, "parallel_arguments", number, 1);
      break;
    case NumberOption::parallel_tests:
      set_count(declaration, options.parallel_tests, "parallel_tests", number, 1);
      break;
    case NumberOption::retries: set_count(declaration, options.retries, "retries", number, 0); break;
  }
}

void set_option(Declaration& declaration, SwitchOption option) {
  switch (option) {
    case SwitchOption::concurrent: set_mode(declaration, Mode::concurrent); break;
    case SwitchOption::same_thread: set_mode(declaration, Mode::same_thread); break;
    case SwitchOption::allow_no_arguments: declaration.options.allow_no_arguments = true; break;
    case SwitchOption::stop_on_failure: declaration.options.stop_on_failure = true; break;
    case SwitchOption::should_fail: declaration.options.should_fail = true; break;
    case SwitchOption::own_process: declaration.options.own_process = true; break;
  }
}

void set_timeout(Declaration& declaration, double seconds) {
  constexpr double hundred_years = 3.2e9;
  if (seconds > 0) {
    declaration.options.timeout =
        std::chrono::ceil<std::chrono::nanoseconds>(std::chrono::duration<double>(std::min(seconds, hundred_years)));
  } else {
    declaration.errors.emplace_back(".timeout() needs a duration above zero");
  }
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

void add_interceptor(Declaration& declaration, MakeInterceptor make) {
  declaration.options.interceptors.push_back(make);
}

void set_instance(Declaration& declaration, Per owner) { declaration.options.instance = owner; }

void add_lock(Declaration& declaration, LockKind kind, std::string_view name, long long limit, Per owner) {
  if (kind != LockKind::isolated && name.empty()) {
    declaration.errors.emplace_back("a lock needs a name");
  } else if (kind == LockKind::limit && limit < 1) {
    declaration.errors.push_back(fmt::format(".limit({}, {}) needs a count of at least 1", in_quotes(name), limit));
  } else {
    declaration.options.locks.push_back({kind, std::string(name), limit, owner, declaration.where});
  }
}

}  // namespace argosy::detail
