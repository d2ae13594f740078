#include "recovery/crash_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platform/signals.hpp"
#include "platform/symbols.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

using Kind = platform::Crash::Kind;

constexpr std::string_view stack_heading = "\n  stack:";
constexpr std::string_view frame_start = "\n    ";

std::string headline(const platform::Crash& crash) {
  std::string note = crash.note.data();
  switch (crash.kind) {
    case Kind::exit: return fmt::format("exit({}) was called before the run had ended", crash.number);
    case Kind::quick_exit: return "quick_exit was called before the run had ended";
    case Kind::sanitizer: return "a sanitizer found an error, and ended the process";
    case Kind::fatal_error: return note;
    case Kind::signal: break;
  }
  const std::string name = platform::signal_name(crash.number);
  if (crash.from_outside) return "another process sent " + name;
  return fmt::format("crashed with {}{}{}", name,
                     crash.has_address ? fmt::format(" at address {:#x}", crash.address) : "",
                     note.empty() ? "" : ": " + note);
}

// An inlined function has no namespace in its name, so Argosy's own frames are also recognised by their source file.
bool is_in_the_library(std::string_view place) {
  constexpr std::string_view own_file = __FILE__;
  const std::string_view sources = own_file.substr(0, own_file.rfind("recovery/"));
  return sources.starts_with('/') && place.starts_with(sources);
}

// Returns a function's name without its parameters, and without the prefixes that the macros give to tests and hooks.
std::string short_name(std::string_view function) {
  if (function.ends_with(" const")) function.remove_suffix(std::string_view(" const").size());
  if (function == "operator()") return std::string(function);
  for (int depth = 0; function.ends_with(')') || (depth > 0 && !function.empty());) {
    depth += function.back() == ')' ? 1 : function.back() == '(' ? -1 : 0;
    function.remove_suffix(1);
    if (depth == 0) break;
  }
  const std::string name = replace_all(function, "(anonymous namespace)::", "");
  return replace_all(replace_all(name, "::argosy_test_", "::"), "::argosy_", "::");
}

}  // namespace

std::string crash_text(const platform::Crash& crash, const std::string& memory_map) {
  return escape_invalid_utf8(headline(crash)) + stack_text(crash.frames, memory_map);
}

std::string stack_text(const platform::Frames& frames, const std::string& memory_map) {
  constexpr std::size_t longest_name = 160;
  std::string text;
  std::string previous;
  for (const platform::Symbol& symbol : platform::symbols_of(frames, memory_map)) {
    if (symbol.function.starts_with("argosy::detail::ScopeSteps::")) break;
    std::string name = short_name(simplify_test_case_names(symbol.function));
    const bool is_argosys = name.substr(0, name.find('(')).find("argosy::detail::") != std::string::npos ||
                            symbol.place.find("argosy/detail/") != std::string::npos || is_in_the_library(symbol.place);
    if (is_argosys) continue;
    name = name.ends_with("TEST_CASE") ? "TEST_CASE" : shorten(name, longest_name);
    std::string line = fmt::format("{}{}{}{}", frame_start, name, name.empty() ? "" : " at ", symbol.place);
    if (line != previous) {
      text += previous = std::move(line);
    } else if (!text.ends_with(" (repeated)")) {
      text += " (repeated)";
    }
  }
  return text.empty() ? "" : std::string(stack_heading) + escape_invalid_utf8(text);
}

std::string running_steps_text(const std::vector<UnfinishedScope>& scopes) {
  std::string text;
  for (const UnfinishedScope& scope : scopes) {
    if (scope.state == UnfinishedScope::State::running) text += "\n  running: " + scope.id();
  }
  return text;
}

std::string lost_teardowns_text(const std::vector<std::string>& hooks) {
  return "\n  teardown did not run to its end: " + join(hooks, ", ") + (hooks.empty() ? "" : ", and ") +
         "any destructors and deferred calls of the open scopes";
}

}  // namespace argosy::detail
