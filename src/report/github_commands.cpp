#include "report/github_commands.hpp"

#include <vector>

#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

std::string without_commands(std::string_view text, std::string_view hash, std::string_view colon) {
  std::vector<std::string> lines;
  for (const std::string_view line : split(text, '\n')) {
    std::string& safe = lines.emplace_back(escape_github_commands(line, hash));
    if (trim(safe).starts_with("::")) safe.replace(safe.find(':'), 1, colon);
  }
  return join(lines, "\n");
}

}  // namespace argosy::detail
