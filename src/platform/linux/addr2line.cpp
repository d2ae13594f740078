#include "platform/linux/addr2line.hpp"

#include <argosy/error.hpp>

#include <chrono>
#include <sstream>

#include "platform/crash_handoff.hpp"
#include "platform/linux/subprocess.hpp"

namespace argosy::detail::platform {
namespace {

// Returns what addr2line prints, or an empty text if it cannot be started.
std::string addr2line_output(const std::string& module, const std::vector<std::string>& offsets) {
  constexpr std::chrono::seconds time_limit{10};
  try {
    const Descriptor output = memory_file();
    const Descriptor ignored_errors = memory_file();
    Program program{find_program("addr2line"), {"addr2line", "-a", "-f", "-i", "-C", "-e", module}, {"LC_ALL=C"}};
    program.arguments.insert(program.arguments.end(), offsets.begin(), offsets.end());
    Subprocess tool(program, {.streams = {-1, output.get(), ignored_errors.get()}});
    // A crashing thread may be waiting for the reports, and would give up before a large module has been read.
    for (auto waited = std::chrono::seconds(0); waited < time_limit && !tool.wait(std::chrono::seconds(1)); ++waited)
      note_report_progress();
    return read_from(output.get(), 0);
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

// addr2line prints each offset on a line. Then it prints two lines, a function and a place, for each level of inlining.
std::vector<std::vector<Symbol>> run_addr2line(const std::string& module, const std::vector<std::string>& offsets) {
  std::vector<std::vector<Symbol>> frames;
  std::istringstream lines(addr2line_output(module, offsets));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("0x")) {
      frames.emplace_back();
    } else if (std::string place; !frames.empty() && std::getline(lines, place)) {
      place = place.substr(0, place.find(" (discriminator"));
      const bool known = !place.starts_with("??") && !place.ends_with(":?") && !place.ends_with(":0");
      frames.back().push_back({line == "??" ? "" : line, known ? place : ""});
    }
  }
  return frames;
}

}  // namespace argosy::detail::platform
