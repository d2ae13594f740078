#include "check/exceptions.hpp"

#include <argosy/bind.hpp>
#include <argosy/checks.hpp>
#include <argosy/error.hpp>

#include <fmt/format.h>

#include <exception>
#include <optional>

#include "check/info.hpp"
#include "check/site.hpp"
#include "check/step_end.hpp"
#include "platform/runtime_types.hpp"
#include "platform/thread_exit.hpp"
#include "scope/recording.hpp"
#include "text/strings.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_text = 4000;
constexpr int max_causes = 16;

constinit const ExceptionPrinter* printers = nullptr;

std::optional<std::string> text_from_printers() {
  const std::type_info* type = platform::current_exception_type();
  std::string text;
  // A printer for the exact type is preferred to a printer for one of its bases.
  for (const bool exact : {true, false}) {
    for (const ExceptionPrinter* printer = printers; printer != nullptr; printer = printer->next) {
      if (same_type(*printer->type, *type) == exact && printer->print(text)) return text;
    }
  }
  return std::nullopt;
}

std::optional<std::string> own_message() {
  try {
    throw;
  } catch (const std::exception& exception) {
    return std::string(text_of(exception.what()));
  } catch (const std::string& text) {
    return text;
  } catch (const std::string_view& text) {
    return std::string(text);
  } catch (const char* text) {
    return std::string(text_of(text));
  } catch (int number) {
    return std::to_string(number);
  } catch (...) {
    return std::nullopt;
  }
}

std::string current_type_name() {
  std::string name = type_name(*platform::current_exception_type());
  // std::throw_with_nested wraps the user's type in one of the library's.
  for (const std::string_view wrapper : {"std::_Nested_exception<", "std::__nested<"}) {
    if (name.starts_with(wrapper)) return name.substr(wrapper.size(), name.size() - wrapper.size() - 1);
  }
  return name;
}

std::exception_ptr current_cause() {
  try {
    throw;
  } catch (const std::nested_exception& nested) {
    return nested.nested_ptr();
  } catch (...) {
    return nullptr;
  }
}

std::string describe_one() {
  std::optional<std::string> text = text_from_printers();
  if (!text) text = own_message();
  if (!text) return current_type_name();
  return current_type_name() + ": " + indent(shorten(*text, max_text), "    ").substr(4);
}

}  // namespace

ExceptionPrinter::ExceptionPrinter(const std::type_info& known, bool (*function)(std::string&)) noexcept
    : type(&known), print(function), next(printers) {
  printers = this;
}

std::string describe_current_exception() {
  std::string text = describe_one();
  std::exception_ptr cause = current_cause();
  for (int depth = 0; cause && depth < max_causes; ++depth) {
    try {
      std::rethrow_exception(cause);
    } catch (...) {
      text += "\n  caused by " + describe_one();
      cause = current_cause();
    }
  }
  return cause ? text + "\n  caused by ..." : text;
}

void record_current_exception(const Location& where) {
  platform::rethrow_if_thread_is_exiting();
  Failure failure{Failure::Kind::exception, where, {}};
  try {
    throw;
  } catch (const StepEnded&) {
    forget_unwound_info();
    return;
  } catch (const Error& error) {
    failure.kind = Failure::Kind::framework;
    failure.message = error.what();
  } catch (...) {
    failure.message = "threw " + describe_current_exception();
  }
  failure.message += take_unwound_info_lines();
  if (last_site != nullptr) {
    const Site site = parse_site(last_site);
    failure.message += fmt::format("\n  last check begun: {} at {}", shorten(site.check, 200), place_text(site.where));
  }
  record_failure(std::move(failure));
}

void BoundCall::absorb_exception() const {
  if (nested_) throw;
  record_current_exception();
}

bool thrown() {
  platform::rethrow_if_thread_is_exiting();
  try {
    throw;
  } catch (const StepEnded& ended) {
    end_step_with(ended);
  } catch (...) {
    forget_unwound_info();
  }
  return true;
}

bool thrown_unexpectedly(const char* site) {
  thrown();
  const Site parsed = parse_site(site);
  fail_at(parsed.where, fmt::format("{} failed\n  it threw {}", parsed.check, describe_current_exception()));
  return false;
}

bool nothing_thrown(const char* site) {
  const Site parsed = parse_site(site);
  fail_at(parsed.where, fmt::format("{} failed\n  it threw nothing", parsed.check));
  return false;
}

bool thrown_message(std::string& message) {
  thrown();
  std::optional<std::string> text = own_message();
  if (!text) text = text_from_printers();
  message = text.value_or("");
  return text.has_value();
}

std::string thrown_label() { return "message of " + current_type_name(); }

bool thrown_with_text(const char* site, std::string_view expected) {
  std::string message;
  if (!thrown_message(message)) return thrown_unexpectedly(site);
  if (message == expected) return true;
  Explanation difference;
  difference.texts(code_units_of(message), code_units_of(expected));
  fail_match(site, thrown_label(), printable(message), "equals " + to_text(expected), difference.take());
  return false;
}

}  // namespace argosy::detail
