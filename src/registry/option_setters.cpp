// Stores each option in its Declaration, or records a definition error if the value is not valid.
#include <argosy/detail/option_setters.hpp>
#include <argosy/error.hpp>
#include <argosy/matchers/text.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "registry/declaration.hpp"
#include "text/glob.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

void set_count(Declaration& declaration, std::optional<std::size_t>& count, std::string_view option, long long number,
               long long minimum) {
  if (number >= minimum) {
    count = static_cast<std::size_t>(number);
  } else {
    declaration.errors.push_back(fmt::format(".{}({}) needs a count of at least {}", option, number, minimum));
  }
}

void set_mode(Declaration& declaration, Mode mode) {
  if (declaration.options.mode.value_or(mode) != mode)
    declaration.errors.emplace_back(".concurrent() and .same_thread() contradict each other");
  declaration.options.mode = mode;
}

void add_need(Declaration& declaration, std::string_view text) {
  try {
    declaration.options.needs.push_back({std::string(text), TagExpression(text), declaration.where});
  } catch (const Error& error) {
    declaration.errors.push_back(fmt::format(".needs({}) is not valid: {}", in_quotes(text), error.what()));
  }
}

}  // namespace

void set_option(Declaration& declaration, TextOption option, std::string_view text) {
  Options& options = declaration.options;
  switch (option) {
    case TextOption::name: options.name = text; break;
    case TextOption::disabled: options.disabled = text; break;
    case TextOption::depends_on: options.depends_on.emplace_back(text); break;
    case TextOption::should_die:
      options.should_die = text;
      // The constructor throws if the expression is not valid, and collect_declarations makes that a definition error.
      static_cast<void>(TextMatcher(TextMatcher::Kind::partial_regex, text));
      break;
    case TextOption::needs: add_need(declaration, text); break;
    case TextOption::reference:
      if (text.empty()) declaration.errors.emplace_back(".reference() needs the name of an argument");
      options.reference = text;
      break;
    case TextOption::tag:
      if (const std::optional<std::string> problem = problem_with_tag(text))
        declaration.errors.push_back("--tag could not select " + *problem);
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

void set_time_limit(Declaration& declaration, std::string_view option, double seconds) {
  constexpr double hundred_years = 3.2e9;
  if (seconds > 0) {
    declaration.options.timeout =
        std::chrono::ceil<std::chrono::nanoseconds>(std::chrono::duration<double>(std::min(seconds, hundred_years)));
  } else {
    declaration.errors.push_back(std::string(option) + " needs a duration above zero");
  }
}

void add_interceptor(Declaration& declaration, MakeInterceptor make) {
  declaration.options.interceptors.push_back(make);
}

void add_known_failure(Declaration& declaration, std::string_view pattern, std::string_view why) {
  try {
    static_cast<void>(Glob(pattern));
    if (pattern.empty()) throw Error("it needs a pattern for the arguments, such as \"*\"");
    if (why.empty()) throw Error("it needs a reason");
    declaration.options.known_failures.push_back({std::string(pattern), std::string(why)});
  } catch (const Error& error) {
    declaration.errors.push_back(fmt::format(".known_failure({}) is not valid: {}", in_quotes(pattern), error.what()));
  }
}

void set_rows(Declaration& declaration, Arguments& rows) {
  if (declaration.rows != nullptr) {
    declaration.errors.emplace_back(".each() is given twice: combine the lists with argosy::product");
  } else if (rows.size() == 0) {
    declaration.errors.emplace_back(".each() has no row, so the test would never run");
  } else {
    declaration.rows = std::make_shared<const SuppliedArguments>(take_arguments(rows));
  }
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
